using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Files;

/// <summary>Adds a row of <c>_struct_conn</c> for each disulfide that has none.</summary>
internal static class MmcifNewBridges
{
    private const string Type = "disulf";

    public static void Add(CifEdits edits, OutputChanges changes, MmcifPolymers polymers)
    {
        List<OutputBridge> bridges = changes.BridgesWithout(edits.File.BondRecords);
        foreach (OutputBridge bridge in bridges)
        {
            (string Column, string Value)[] values =
            [
                ("conn_type_id", Type),
                .. Partner("ptnr1", bridge.First, edits.File, polymers),
                .. Partner("ptnr2", bridge.Second, edits.File, polymers),
                ("pdbx_dist_value", CifRows.Number(bridge.Length, "F3")),
            ];
            CifRows bonds = edits.Ensure("struct_conn", after: "struct_conf_type", ["id", .. values.Select(each => each.Column)]);
            bonds.Add(null, [("id", bonds.NextId("id", Type)), .. values]);
        }

        if (bridges.Count > 0 && edits.Ensure("struct_conn_type", after: "struct_conf_type", "id") is var types
            && !types.Rows.Exists(row => types.Get(row, "id") == Type))
        {
            types.Add(null, ("id", Type));
        }
    }

    private static (string, string)[] Partner(string prefix, OutputResidue residue, MmcifFile file, MmcifPolymers polymers)
    {
        (string chain, string number) = file.LabelOf(residue.Source);
        ResidueId id = residue.Source.Id;
        return
        [
            ($"{prefix}_label_asym_id", chain),
            ($"{prefix}_label_comp_id", residue.Name),
            ($"{prefix}_label_seq_id", polymers[chain]?.NewNumber(number) ?? number),
            ($"{prefix}_label_atom_id", "SG"),
            ($"pdbx_{prefix}_label_alt_id", ""),
            ($"pdbx_{prefix}_PDB_ins_code", id.InsertionCode),
            ($"{prefix}_auth_asym_id", id.Chain),
            ($"{prefix}_auth_comp_id", residue.Name),
            ($"{prefix}_auth_seq_id", CifRows.Number(id.Number)),
            ($"{prefix}_symmetry", "1_555"),
        ];
    }
}
