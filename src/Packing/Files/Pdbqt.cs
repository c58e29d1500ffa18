using System.Text.RegularExpressions;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Packing.Files;

/// <summary>
/// AutoDock's PDBQT: PDB up to the B-factor, then a partial charge and an atom type, among the records of a torsion tree.
/// </summary>
internal static partial class Pdbqt
{
    private const int BFactorEnd = 66;
    private const int ElementStart = 76;

    public static bool Recognises(string text) => AtomLines.First(text, 2).Exists(line => Ending(line).Success);

    /// <exception cref="InputException">An atom record lacks its charge or type.</exception>
    public static string ToPdb(string text, string fileName) => AtomLines.Rewrite(text, (line, number) =>
    {
        if (!AtomLines.IsAtom(line))
        {
            return TreeRecord().IsMatch(line) ? $"REMARK     {line}" : line;
        }

        return Ending(line) is { Success: true } ending
            ? $"{line[..BFactorEnd],-ElementStart}{ElementOf(ending.Groups["type"].Value, line[17..20].Trim()),2}"
            : throw new InputException(
                fileName, number, "this PDBQT atom record does not end in a charge and an atom type; is it cut short?");
    });

    private static Match Ending(string line) => line.Length > BFactorEnd ? ChargeAndType().Match(line[BFactorEnd..]) : Match.Empty;

    // A second letter A, S or D marks an acceptor or a donor. A is aromatic carbon, and G0 or CG0 a carbon of an opened ring.
    private static string ElementOf(string type, string residueName) => type.ToUpperInvariant() switch
    {
        "NA" when type == "Na" || residueName.ToUpperInvariant() is "NA" or "NA+" or "SOD" => "NA",
        "A" or ['C', 'G', ..] or ['G', >= '0' and <= '9'] => "C",
        "NA" or "NS" => "N",
        "OA" or "OS" => "O",
        "SA" => "S",
        "HD" or "HS" => "H",
        { Length: <= 2 } element when element.All(char.IsAsciiLetter) => element,
        _ => "",
    };

    [GeneratedRegex(@"^.{0,4}?\s*[-+]?[0-9]\.[0-9]{2,4}\s+(?<type>[A-Za-z][A-Za-z0-9]{0,2})\s*$")]
    private static partial Regex ChargeAndType();

    [GeneratedRegex(@"^(ROOT|ENDROOT|BRANCH|ENDBRANCH|TORSDOF|BEGIN_RES|END_RES)\b")]
    private static partial Regex TreeRecord();
}
