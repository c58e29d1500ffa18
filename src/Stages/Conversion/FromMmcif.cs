using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Stages.Conversion;

/// <summary>Takes the coordinates out of an mmCIF file.</summary>
internal static class FromMmcif
{
    private static readonly string[] Carried = ["atom_site", "atom_type", "struct_conn", "struct_conn_type", "cell", "symmetry", "entry"];

    /// <exception cref="InputException">An atom of a later model is damaged.</exception>
    public static Coordinates Read(MmcifFile file, string fileName)
    {
        CifTable? Table(string category) => file.Document.Tables.Find(table => table.Category == category);
        List<AtomLine> atoms =
        [
            .. Enumerable.Range(0, file.AtomSite.RowCount).Select(row =>
                Atom(file.AtomSite, file.Columns, row) ?? throw new InputException(fileName, null, $"atom {row + 1} is damaged")),
        ];
        IEnumerable<string> leftOut = file.Document.Tables.Select(table => table.Category).Except(Carried).Select(name => "_" + name);
        return new Coordinates(atoms, [.. Bonds(Table("struct_conn"))], Cell(Table("cell"), Table("symmetry")), [.. leftOut]);
    }

    private static AtomLine? Atom(CifTable table, AtomSiteColumns at, int row)
    {
        double? Real(int column) => Coordinates.Real(table.Value(row, column));
        string Text(int column, int fallback = -1) => table.Value(row, column, fallback).ToString();
        if ((Real(at.X), Real(at.Y), Real(at.Z)) is not ({ } x, { } y, { } z))
        {
            return null;
        }

        int number = (int)(Real(at.AuthorNumber) ?? Real(at.LabelNumber) ?? 0);
        var id = new ResidueId(Text(at.AuthorChain, at.LabelChain), number, Text(at.InsertionCode));
        var name = new AtomName(id, Text(at.LabelResidue, at.AuthorResidue), Text(at.LabelAtom, at.AuthorAtom));
        string element = Text(at.Element) is { Length: > 0 } given ? given : Elements.Guess(name.Atom, name.Atom == name.ResidueName);
        return new AtomLine(name, IsHetero: Text(at.Group) == "HETATM", element.ToUpperInvariant(), Text(at.AltLoc), x, y, z)
        {
            Model = (int)(Real(at.Model) ?? 1),
            Segment = Text(at.LabelChain),
            Occupancy = Real(table.Column("occupancy")) ?? 1,
            BFactor = Real(at.BFactor) ?? 0,
            Charge = (int)(Real(at.Charge) ?? 0),
        };
    }

    // The table also lists hydrogen bonds, for which the PDB format has no record.
    private static IEnumerable<DeclaredBond> Bonds(CifTable? table)
    {
        for (int row = 0; table is not null && row < table.RowCount; row++)
        {
            string Text(string item, string fallback = "") => table.Value(row, table.Column(item), table.Column(fallback)).ToString();
            AtomName Partner(string end) => new(
                new ResidueId(
                    Text($"{end}_auth_asym_id", $"{end}_label_asym_id"),
                    (int)(Coordinates.Real(Text($"{end}_auth_seq_id", $"{end}_label_seq_id")) ?? 0),
                    Text($"pdbx_{end}_PDB_ins_code")),
                Text($"{end}_label_comp_id", $"{end}_auth_comp_id"),
                Text($"{end}_label_atom_id", $"{end}_auth_atom_id"));
            string Symmetry(string end) => Text($"{end}_symmetry") is { Length: > 0 } code ? code.Replace("_", "") : DeclaredBond.SameCopy;
            if (Text("conn_type_id").ToLowerInvariant() is "disulf" or "metalc" or ['c', 'o', 'v', ..])
            {
                yield return new DeclaredBond(
                    Partner("ptnr1"), Partner("ptnr2"), Symmetry("ptnr1"), Symmetry("ptnr2"), Coordinates.Real(Text("pdbx_dist_value")));
            }
        }
    }

    private static UnitCell? Cell(CifTable? cell, CifTable? symmetry)
    {
        static string Item(CifTable? table, string name) => table is { RowCount: > 0 } ? table.Value(0, table.Column(name)).ToString() : "";
        double?[] numbers = [.. UnitCell.Items.Select(name => Coordinates.Real(Item(cell, name)))];
        return numbers.Contains(null) ? null : new UnitCell([.. numbers.OfType<double>()], Item(symmetry, "space_group_name_H-M"));
    }
}
