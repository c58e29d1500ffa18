using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Files;

/// <summary>Where a record of a PDB file's header names a residue, in 0-based columns.</summary>
/// <param name="Name">The residue's name. Where an atom is named too, it starts five columns earlier.</param>
/// <param name="Chain">Its chain; an id of two letters starts one column earlier.</param>
/// <param name="Number">Its number, which the insertion code follows.</param>
internal readonly record struct PdbColumns(int Name, int Chain, int Number)
{
    /// <summary>In a LINK record, the label of the atom's alternate location.</summary>
    public int AltLoc => Name - 1;

    public static PdbColumns[] Of(ReadOnlySpan<char> record) => record switch
    {
        "HELIX" => [new(15, 19, 21), new(27, 31, 33)],
        "SHEET" => [new(17, 21, 22), new(28, 32, 33), new(45, 49, 50), new(60, 64, 65)],
        "SSBOND" or "CISPEP" => [new(11, 15, 17), new(25, 29, 31)],
        "LINK" or "LINKR" => [new(17, 21, 22), new(47, 51, 52)],
        "SITE" => [new(18, 22, 23), new(29, 33, 34), new(40, 44, 45), new(51, 55, 56)],
        "MODRES" => [new(12, 16, 18)],
        "HET" => [new(7, 12, 13)],
        _ => [],
    };

    public static string Text(ReadOnlySpan<char> line, int column, int width = 1) => PdbFile.Field(line, column, width).Trim().ToString();

    /// <summary>A residue's number in four columns, and its insertion code in a fifth.</summary>
    public static string NumberField(ResidueId id) => Hybrid36.Field(id.Number, 4) + id.InsertionCode.PadLeft(1);

    /// <summary>Null if the record has no number here.</summary>
    public ResidueId? Id(ReadOnlySpan<char> line) => Hybrid36.TryParse(PdbFile.Field(line, Number, 4), out int number)
        ? new ResidueId(Text(line, Chain - 1, 2), number, Text(line, Number + 4))
        : null;

    public string ResidueName(ReadOnlySpan<char> line) => Text(line, Name, 3).ToUpperInvariant();

    public string AtomName(ReadOnlySpan<char> line) => Text(line, Name - 5, 4).ToUpperInvariant();
}
