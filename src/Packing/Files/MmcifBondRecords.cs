namespace SidechainLR.Packing.Files;

/// <summary>Reads the <c>_struct_conn</c> table.</summary>
internal static class MmcifBondRecords
{
    public static List<BondRecord> Read(MmcifFile file)
    {
        var records = new List<BondRecord>();
        if (file.Table("struct_conn") is not { } table)
        {
            return records;
        }

        var first = new CifResidueColumns(table, "ptnr1_");
        var second = new CifResidueColumns(table, "ptnr2_");
        int typeColumn = table.Column("conn_type_id");
        int firstOperator = first.Column("symmetry");
        int secondOperator = second.Column("symmetry");
        for (int row = 0; row < table.RowCount; row++)
        {
            string type = table.Value(row, typeColumn).ToString().ToLowerInvariant();
            NamedAtom? End(CifResidueColumns columns) => columns.Atom(row, file) is not { } end ? null
                : end.Atom != "" ? end
                : type == "disulf" ? end with { Atom = "SG" }
                : null;

            if (End(first) is { } one && End(second) is { } other)
            {
                records.Add(new BondRecord(one, other, row)
                {
                    IsToSymmetryMate = BondRecord.Differ(table.Value(row, firstOperator), table.Value(row, secondOperator)),
                    IsContact = type is "hydrog" or "saltbr" or "mismat",
                });
            }
        }

        return records;
    }
}
