using SidechainLR.Formats.Cif;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Rewrites the tables that describe entities, their sequences and their components.</summary>
internal static class MmcifEntityTables
{
    private const int LettersPerLine = 80;

    public static void Update(CifEdits edits, MmcifPolymers polymers, OutputResidue[] model)
    {
        // New entities are copied from the old, so they come first.
        foreach (PolymerChain chain in polymers.ChangedEntities.Select(chains => chains[0]).Where(chain => chain.Entity != chain.OldEntity))
        {
            CopyEntity(edits, chain);
        }

        foreach (PolymerChain chain in polymers.ChangedEntities.Select(chains => chains[0]))
        {
            WriteSequence(edits, chain);
            CountChains(edits, chain.Entity, polymers);
            CountChains(edits, chain.OldEntity, polymers);
        }

        if (polymers.ChangedEntities.Count > 0)
        {
            UpdateComponents(edits, model);
        }

        AddElements(edits, model);
    }

    /// <summary>The column that holds an entity's id, in a table whose rows are about that entity and nothing else.</summary>
    private static string? EntityColumn(string category) => category switch
    {
        "entity" => "id",
        "ma_target_ref_db_details" => "target_entity_id",
        "pdbx_entity_src_syn" or "ma_target_entity" => "entity_id",
        _ => category.StartsWith("entity_", StringComparison.Ordinal) ? "entity_id" : null,
    };

    private static List<string[]> RowsOf(CifRows? table, string entity)
    {
        string column = table is null ? "" : EntityColumn(table.Category)!;
        return table?.Rows.FindAll(row => table.Column(column) < 0 || table.Get(row, column) == entity) ?? [];
    }

    private static void CopyEntity(CifEdits edits, PolymerChain chain)
    {
        foreach (CifTable table in edits.Tables)
        {
            if (EntityColumn(table.Category) is { } column && table.Column(column) >= 0)
            {
                CifRows rows = edits.Edit(table);
                RowsOf(rows, chain.OldEntity).ForEach(row => rows.Add(row, (column, chain.Entity)));
            }
        }
    }

    private static void WriteSequence(CifEdits edits, PolymerChain chain)
    {
        string[] names =
        [
            .. from old in MmcifPolymers.OldSequence(edits.File, chain.OldEntity)
               where !chain.IsDropped(old.Key)
               select chain.Changes.GetValueOrDefault(old.Key)?.Name ?? old.Value,
        ];
        if (edits["entity_poly_seq"] is { } listing)
        {
            Relist(listing, RowsOf(listing, chain.Entity), chain, "num");
        }

        if (edits["entity"] is { } entities && chain.Changes.Values.Any(residue => residue.IsChanged))
        {
            RowsOf(entities, chain.Entity).ForEach(row => entities.Set(row, "formula_weight", ""));
        }

        if (names.Length == 0)
        {
            edits["entity_poly"]?.Remove(RowsOf(edits["entity_poly"], chain.Entity).Contains);
            return;
        }

        // Without this table, readers do not take the entity for a polypeptide.
        string[] columns = ["entity_id", "type", "pdbx_seq_one_letter_code", "pdbx_seq_one_letter_code_can", "pdbx_strand_id"];
        CifRows polymer = edits.Ensure("entity_poly", after: "entity", columns);
        if (RowsOf(polymer, chain.Entity).Count == 0 && chain.Entity != "")
        {
            polymer.Add(null, ("entity_id", chain.Entity), ("type", "polypeptide(L)"), ("pdbx_strand_id", chain.Author));
        }

        foreach (string[] row in RowsOf(polymer, chain.Entity))
        {
            string oldLetters = string.Concat(polymer.Get(row, "pdbx_seq_one_letter_code_can").Where(c => c > ' '));
            IEnumerable<string> exact = names.Select(name => AminoAcid.Named(name)?.Letter.ToString() ?? $"({name})");
            polymer.Set(row, "pdbx_seq_one_letter_code", Folded(exact));
            polymer.Set(row, "pdbx_seq_one_letter_code_can", Folded(CanonicalLetters(chain, names, oldLetters)));
            polymer.Set(row, "nstd_monomer", names.All(name => AminoAcid.Named(name) is not null) ? "no" : "yes");
        }
    }

    /// <summary>Renames, renumbers and drops rows that list a chain's sequence, each a residue.</summary>
    /// <param name="table">The table.</param>
    /// <param name="rows">The chain's rows.</param>
    /// <param name="chain">The chain.</param>
    /// <param name="numberColumn">The column of the old <c>label_seq_id</c>.</param>
    public static void Relist(CifRows table, List<string[]> rows, PolymerChain chain, string numberColumn)
    {
        HashSet<string[]> gone = [];
        HashSet<int> renamed = [];
        foreach (string[] row in rows)
        {
            if (table.GetNumber(row, numberColumn) is not { } old)
            {
                continue;
            }

            // A second row is that of an alternative amino acid.
            if (chain.Changes.TryGetValue(old, out OutputResidue? residue) && (residue.IsDropped || !renamed.Add(old)))
            {
                gone.Add(row);
            }
            else if (residue is not null)
            {
                Array.ForEach(["mon_id", "pdb_mon_id", "auth_mon_id"], column => table.Set(row, column, residue.Name));
                table.Set(row, "hetero", "n");
            }

            table.Set(row, numberColumn, CifRows.Number(chain.NewNumber(old)));
            table.Set(row, "ndb_seq_num", CifRows.Number(chain.NewNumber(old)));
        }

        table.Remove(gone.Contains);
    }

    /// <summary>The input's own letters say best what a modified residue counts as, if it has one for each residue.</summary>
    private static IEnumerable<string> CanonicalLetters(PolymerChain chain, string[] names, string oldLetters)
    {
        string kept = string.Concat(oldLetters.Where((_, index) => !chain.IsDropped(index + 1)));
        return names.Select((name, index) =>
            $"{AminoAcid.Named(name)?.Letter ?? (kept.Length == names.Length ? kept[index] : ResidueNames.ParentLetter(name))}");
    }

    private static string Folded(IEnumerable<string> residues) =>
        string.Join('\n', residues.Chunk(LettersPerLine).Select(line => string.Concat(line)));

    private static void CountChains(CifEdits edits, string entity, MmcifPolymers polymers)
    {
        PolymerChain[] chains = polymers.ChainsOf(entity);
        string authors = string.Join(',', chains.Select(chain => chain.Author).Distinct());
        string count = CifRows.Number(chains.Length);
        RowsOf(edits["entity"], entity).ForEach(row => edits["entity"]!.Set(row, "pdbx_number_of_molecules", count));
        RowsOf(edits["entity_poly"], entity).ForEach(row => edits["entity_poly"]!.Set(row, "pdbx_strand_id", authors));
    }

    private static void UpdateComponents(CifEdits edits, OutputResidue[] model)
    {
        CifRows? listing = edits["entity_poly_seq"];
        HashSet<string> used =
        [
            .. model.Where(residue => !residue.IsDropped).Select(residue => residue.Name),
            .. listing?.Rows.Select(row => listing.Get(row, "mon_id")) ?? [],
            .. edits["struct_ref_seq_dif"] is { } differences ? differences.Rows.Select(row => differences.Get(row, "db_mon_id")) : [],
        ];
        HashSet<string> gone = [.. model.Select(residue => residue.Source.Name).Except(used)];
        foreach (CifRows parts in new[] { edits["chem_comp_atom"], edits["chem_comp_bond"] }.OfType<CifRows>())
        {
            parts.Remove(row => gone.Contains(parts.Get(row, "comp_id")));
        }

        if (edits["chem_comp"] is not { } components)
        {
            return;
        }

        components.Remove(row => gone.Contains(components.Get(row, "id")));
        List<string> listed = components.Rows.ConvertAll(row => components.Get(row, "id"));
        foreach (string name in model.Select(residue => residue.NewName).OfType<string>().Except(listed).Order(StringComparer.Ordinal))
        {
            components.Add(null, ("id", name), ("type", name == "GLY" ? "peptide linking" : "L-peptide linking"), ("mon_nstd_flag", "y"));
        }
    }

    private static void AddElements(CifEdits edits, OutputResidue[] model)
    {
        if (edits["atom_type"] is not { } types)
        {
            return;
        }

        foreach (char element in "OS")
        {
            if (!types.Rows.Exists(row => types.Get(row, "symbol") == $"{element}")
                && Array.Exists(model, residue => residue.Atoms.Any(atom => atom.NewName?[0] == element)))
            {
                types.Add(null, ("symbol", $"{element}"));
            }
        }
    }
}
