using SidechainLR.Formats.Cif;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Rewrites the <c>_struct_ref</c> tables, which align each chain with a database's entry and list the differences.</summary>
internal static class MmcifReferenceTables
{
    private static readonly string[] DifferenceColumns =
    [
        "align_id", "pdbx_pdb_id_code", "mon_id", "pdbx_pdb_strand_id", "seq_num", "pdbx_pdb_ins_code", "pdbx_seq_db_name",
        "pdbx_seq_db_accession_code", "db_mon_id", "pdbx_seq_db_seq_num", "details", "pdbx_auth_seq_num", "pdbx_ordinal",
    ];

    public static void Update(CifEdits edits, MmcifPolymers polymers)
    {
        if (polymers.ChangedEntities.Count == 0
            || edits["struct_ref"] is not { } references
            || edits["struct_ref_seq"] is not { } alignments)
        {
            return;
        }

        // The old entity's rows are read first, since chains that keep it change them.
        List<(string[] Reference, string[] Alignment, PolymerChain Chain)> affected =
        [
            .. from chain in polymers.ChangedEntities.SelectMany(chains => chains)
               from reference in references.Rows
               where references.Get(reference, "entity_id") == chain.OldEntity
               from alignment in alignments.Rows
               where alignments.Get(alignment, "ref_id") == references.Get(reference, "id")
                   && alignments.Get(alignment, "pdbx_strand_id") == chain.Author
               select (reference, alignment, chain),
        ];
        var copies = new Dictionary<(string[], string), string>();
        foreach ((string[] reference, string[] alignment, PolymerChain chain) in affected.DistinctBy(each => each.Alignment))
        {
            if (chain.Entity != chain.OldEntity)
            {
                if (copies.TryAdd((reference, chain.Entity), references.NextId("id")))
                {
                    references.Add(reference, ("id", copies[(reference, chain.Entity)]), ("entity_id", chain.Entity));
                }

                alignments.Set(alignment, "ref_id", copies[(reference, chain.Entity)]);
            }

            CifRows differences = edits.Ensure("struct_ref_seq_dif", after: "struct_ref_seq", DifferenceColumns);
            HashSet<int> known = Restate(differences, alignments.Get(alignment, "align_id"), chain);
            AddDifferences(differences, alignments, alignment, chain, known, references.Get(reference, "db_name"));
            if (alignments.GetNumber(alignment, "seq_align_beg") is { } first
                && alignments.GetNumber(alignment, "seq_align_end") is { } last)
            {
                alignments.Set(alignment, "seq_align_beg", CifRows.Number(chain.NewNumber(first)));
                alignments.Set(alignment, "seq_align_end", CifRows.Number(chain.NewNumber(last + 1) - 1));
            }
        }
    }

    /// <summary>Brings the differences that the input lists up to date, and returns their old numbers.</summary>
    private static HashSet<int> Restate(CifRows differences, string alignmentId, PolymerChain chain)
    {
        HashSet<int> known = [];
        HashSet<string[]> gone = [];
        foreach (string[] row in differences.Rows.Where(row => differences.Get(row, "align_id") == alignmentId))
        {
            if (differences.GetNumber(row, "seq_num") is not { } old)
            {
                continue;
            }

            bool isRepeated = !known.Add(old);
            differences.Set(row, "seq_num", chain.IsDropped(old) ? "" : CifRows.Number(chain.NewNumber(old)));
            if (chain.Changes.TryGetValue(old, out OutputResidue? residue))
            {
                // Nothing differs where a tag's residue is dropped, or a mutation restores the database's.
                string name = residue.IsDropped ? "" : residue.Name;
                differences.Set(row, "mon_id", name);
                gone.UnionWith(isRepeated || name == differences.Get(row, "db_mon_id") ? [row] : []);
            }
        }

        differences.Remove(gone.Contains);
        return known;
    }

    private static void AddDifferences(
        CifRows differences, CifRows alignments, string[] alignment, PolymerChain chain, HashSet<int> known, string database)
    {
        // The database's number follows from the chain's only if both ranges are as long.
        int? first = alignments.GetNumber(alignment, "seq_align_beg");
        int? last = alignments.GetNumber(alignment, "seq_align_end");
        int? shift = alignments.GetNumber(alignment, "db_align_beg") - first;
        shift = shift == alignments.GetNumber(alignment, "db_align_end") - last ? shift : null;
        int ordinal = differences.Rows.Select(row => differences.GetNumber(row, "pdbx_ordinal") ?? 0).DefaultIfEmpty().Max();
        foreach ((int old, OutputResidue residue) in chain.Changes)
        {
            string original = AminoAcid.WithLetter(residue.Source.Letter)?.Name ?? residue.Source.Name;
            bool differs = residue.IsChanged && (residue.IsDropped || residue.Name != original);
            if (!differs || known.Contains(old) || !(first <= old && old <= last))
            {
                continue;
            }

            string IfKept(string value) => residue.IsDropped ? "" : value;
            differences.Add(
                null,
                ("align_id", alignments.Get(alignment, "align_id")),
                ("pdbx_pdb_id_code", alignments.Get(alignment, "pdbx_PDB_id_code")),
                ("mon_id", IfKept(residue.Name)),
                ("pdbx_pdb_strand_id", chain.Author),
                ("seq_num", IfKept(CifRows.Number(chain.NewNumber(old)))),
                ("pdbx_pdb_ins_code", IfKept(residue.Source.Id.InsertionCode)),
                ("pdbx_seq_db_name", database),
                ("pdbx_seq_db_accession_code", alignments.Get(alignment, "pdbx_db_accession")),
                ("db_mon_id", original),
                ("pdbx_seq_db_seq_num", shift is { } by ? CifRows.Number(old + by) : ""),
                ("details", residue.IsDropped ? "deletion" : "engineered mutation"),
                ("pdbx_auth_seq_num", IfKept(CifRows.Number(residue.Source.Id.Number))),
                ("pdbx_ordinal", CifRows.Number(++ordinal)));
        }
    }
}
