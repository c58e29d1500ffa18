using System.Globalization;
using System.Text.RegularExpressions;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Files;

/// <summary>
/// PQR: record, serial, atom, residue, an optional chain, number, x, y, z, charge and radius. APBS separates the fields by blanks;
/// PDB2PQR by default keeps PDB's columns up to z, where fields may touch.
/// </summary>
internal static partial class Pqr
{
    private const int CoordinatesEnd = 54;
    private const int CoordinateWidth = 8;
    private const int AtomsExamined = 30;
    private const double LargestRadius = 5;
    private const int MostNumber = 999_999;
    private const string Real = @"[-+]?[0-9]{0,9}\.[0-9]+";
    private const string Gap = @"(\s+|(?=-))";
    private const string Ending = $@"(?<charge>{Real})\s+(?<radius>{Real})(\s+[A-Za-z]{{1,2}})?\s*$";

    // A full occupancy, and no B-factor.
    private const string PdbEnding = "  1.00  0.00";

    /// <summary>
    /// A PDB record may end in two numbers too. But an occupancy is never negative, and a B-factor seldom as small as a radius.
    /// Where the charges are all zero, the extension decides.
    /// </summary>
    public static bool Recognises(string text, string fileName)
    {
        bool isCalledSo = InputName.Recognise(fileName)?.Extension.Equals(".pqr", StringComparison.OrdinalIgnoreCase) == true;
        if (AtomLines.First(text, 1) is not [string first] || Fields(first) is not { } fields || Value(fields, "radius") > LargestRadius)
        {
            return false;
        }

        return isCalledSo || AtomLines.First(text, AtomsExamined).Exists(line => Fields(line) is { } atom && Value(atom, "charge") < 0);
    }

    /// <exception cref="InputException">An atom record is malformed.</exception>
    public static string ToPdb(string text, string fileName)
    {
        int serial = 0;
        return AtomLines.Rewrite(text, (line, number) => !AtomStart().IsMatch(line) ? line
            : InColumns().IsMatch(line) && AtomLines.IsAtom(line) ? line[..CoordinatesEnd] + PdbEnding
            : Separated().Match(line) is { Success: true } fields && Record(fields, ++serial) is { } record ? record
            : throw new InputException(
                fileName, number, "expected a PQR atom: serial, atom, residue, chain or none, number, x, y, z, charge and radius"));
    }

    private static Match? Fields(string line) =>
        InColumns().Match(line) is { Success: true } columns ? columns : Separated().Match(line) is { Success: true } words ? words : null;

    private static double Value(Match fields, string name) => double.Parse(fields.Groups[name].ValueSpan, CultureInfo.InvariantCulture);

    /// <summary>Null if a value does not fit PDB's columns.</summary>
    private static string? Record(Match fields, int serial)
    {
        string Text(string name) => fields.Groups[name].Value;
        string Coordinate(string name) =>
            string.Create(CultureInfo.InvariantCulture, $"{Value(fields, name),CoordinateWidth:F3}")[..CoordinateWidth];

        int number = int.Parse(Text("number"), CultureInfo.InvariantCulture);
        string residue = Text("residue").PadLeft(3);
        string chain = Text("chain").PadLeft(1);
        if (number is < -999 or > MostNumber || residue.Length + chain.Length > 5)
        {
            return null;
        }

        string atom = Text("atom").Length == 4 ? Text("atom") : $" {Text("atom"),-3}";
        string residueAndChain = residue + chain.PadLeft(5 - residue.Length);
        return $"{Text("record"),-6}{Field(serial, 5)} {atom} {residueAndChain}{Field(number, 4)}{Text("code"),1}   "
            + $"{Coordinate("x")}{Coordinate("y")}{Coordinate("z")}{PdbEnding}";
    }

    private static string Field(int value, int width) => value < 0
        ? value.ToString(CultureInfo.InvariantCulture).PadLeft(width)
        : string.Create(width, value, (field, number) => Hybrid36.Format(number, field));

    // Also after stray characters, lest the atom be lost in silence. One that is commented out is meant to be lost.
    [GeneratedRegex(@"^([^A-Za-z#!;].{0,15})?(ATOM|HETATM)([\s0-9]|$)")]
    private static partial Regex AtomStart();

    [GeneratedRegex($@"^.{{11}} .{{5}}[ \S]\S.{{3}}[-0-9 ]{{3}}[0-9][A-Za-z0-9 ]   ([-0-9 ]{{4}}\.[0-9]{{3}}){{3}}\s*{Ending}")]
    private static partial Regex InColumns();

    [GeneratedRegex(
        @"^\s*(?<record>ATOM|HETATM)\s*[0-9]+\s+(?<atom>\S{1,4})\s+(?<residue>\S{1,4})\s+"
        + @"((?<chain>[A-Za-z0-9]{1,2})\s+|(?<chain>[A-Za-z]))?(?<number>-?[0-9]{1,9})(?<code>[A-Za-z]?)\s+"
        + $"(?<x>{Real}){Gap}(?<y>{Real}){Gap}(?<z>{Real}){Gap}{Ending}")]
    private static partial Regex Separated();
}
