using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Files;

/// <summary>Renames, renumbers and drops the rows that name a chain, a residue or an atom, in whatever table they stand.</summary>
internal sealed class MmcifResidueTables(CifEdits edits, OutputChanges changes, MmcifPolymers polymers)
{
    private MmcifFile File => edits.File;

    public void Update()
    {
        bool changesResidues = changes.Changed.Length > 0 || polymers.ChangedEntities.Count > 0;
        foreach (CifTable table in edits.Tables)
        {
            if (changesResidues || table.Columns.Exists(column => column.Contains("_atom_id", StringComparison.Ordinal)))
            {
                UpdateResidues(table);
            }

            if (polymers.ChangedEntities.Count > 0 && table.Column("entity_id") >= 0)
            {
                UpdateChains(table);
            }
        }

        if (Array.Exists(changes.Changed, residue => !residue.IsPeptide) && edits["pdbx_nonpoly_scheme"] is { } scheme)
        {
            ResidueId Id(string[] row) =>
                new(scheme.Get(row, "pdb_strand_id"), scheme.GetNumber(row, "pdb_seq_num") ?? 0, scheme.Get(row, "pdb_ins_code"));
            scheme.Remove(row => changes.Find(Id(row), scheme.Get(row, "mon_id")) is { IsDropped: true });
        }
    }

    /// <summary>Whether a table's rows say something of the residue's own chemistry, which a mutation makes untrue.</summary>
    private static bool IsAboutChemistry(string category) =>
        category is "pdbx_struct_mod_residue" or "pdbx_modification_feature" or "pdbx_unobs_or_zero_occ_atoms" or "struct_mon_prot"
        || category.StartsWith("pdbx_validate_", StringComparison.Ordinal);

    private void UpdateChains(CifTable table)
    {
        string chainColumn = table.Category == "struct_asym" ? "id" : "asym_id";
        if (table.Column(chainColumn) < 0)
        {
            return;
        }

        CifRows rows = edits.Edit(table);
        foreach (IGrouping<PolymerChain?, string[]> ofChain in rows.Rows.ToLookup(row => polymers[rows.Get(row, chainColumn)]))
        {
            if (ofChain.Key is { } chain)
            {
                List<string[]> own = [.. ofChain];
                own.ForEach(row => rows.Set(row, "entity_id", chain.Entity == "" ? rows.Get(row, "entity_id") : chain.Entity));
                MmcifEntityTables.Relist(rows, own, chain, "seq_id");
            }
        }
    }

    private void UpdateResidues(CifTable table)
    {
        List<CifResidueColumns> families = CifResidueColumns.All(table);
        if (families.Count == 0)
        {
            return;
        }

        CifRows rows = edits.Edit(table);
        HashSet<int>? keptBonds = table.Category == "struct_conn" ? changes.PlacesToKeep(File.BondRecords) : null;
        Dictionary<int, BondRecord> bonds = keptBonds is null ? [] : File.BondRecords.ToDictionary(record => record.Place);
        HashSet<string[]> gone = [];
        foreach ((int index, string[] row) in rows.Rows.Index())
        {
            BondRecord? bond = bonds.GetValueOrDefault(index);
            bool isBroken = bond is not null && !keptBonds!.Contains(index);
            if (isBroken || !families.TrueForAll(family => Update(rows, index, family, bond is not null)))
            {
                gone.Add(row);
            }
            else if (bond is not null && changes.NewLength(bond) is { } length)
            {
                rows.Set(row, "pdbx_dist_value", CifRows.Number(length, "F3"));
            }
        }

        rows.Remove(gone.Contains);
    }

    /// <summary>Updates one residue of a row. False if the row is no longer true.</summary>
    private bool Update(CifRows rows, int index, CifResidueColumns family, bool isKeptBond)
    {
        string[] row = rows.Rows[index];
        if (polymers[CifRows.Get(row, family.LabelChain)] is { } chain)
        {
            rows.Set(row, family.LabelNumber, chain.NewNumber(CifRows.Get(row, family.LabelNumber)));
            rows.Set(row, family.LabelEntity, chain.Entity);
        }

        if (family.Atom(index, File) is not { } named || changes.Find(named.Id, named.ResidueName) is not { } residue)
        {
            return true;
        }

        // A row about an atom is out of date if the atom was built, or has gone.
        OutputAtom? atom = residue.Find(named.Atom);
        bool hasMoved = atom is { } written ? written.NewName is not null : residue.Source.IndexOf(named.Atom) >= 0;
        if (residue.IsDropped || (hasMoved && !isKeptBond) || (residue.IsChanged && IsAboutChemistry(rows.Category)))
        {
            return false;
        }

        if (residue.NewName is { } name)
        {
            rows.Set(row, family.LabelName, name);
            rows.Set(row, family.AuthorName, name);
        }

        if (isKeptBond && atom is { } bonded && !residue.HasLabel(bonded))
        {
            rows.Set(row, family.Column("label_alt_id"), "");
        }

        return true;
    }
}
