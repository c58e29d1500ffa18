using System.Globalization;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Stages.Conversion;

/// <summary>An atom as both formats describe it. Absent text is empty.</summary>
internal sealed record AtomLine(AtomName Name, bool IsHetero, string Element, string AltLoc, double X, double Y, double Z)
{
    public int Model { get; init; } = 1;

    /// <summary>Equal for the atoms between two TER records, or of one <c>label_asym_id</c>.</summary>
    public string Segment { get; init; } = "";

    public double Occupancy { get; init; } = 1;

    public double BFactor { get; init; }

    public int Charge { get; init; }

    public Vec3 Position => new((float)X, (float)Y, (float)Z);
}

/// <summary>An atom by its author's numbering.</summary>
internal readonly record struct AtomName(ResidueId Residue, string ResidueName, string Atom);

/// <summary>A declared bond. A symmetry operator is written as in a PDB file, such as 1555.</summary>
internal sealed record DeclaredBond(AtomName First, AtomName Second, string FirstSymmetry, string SecondSymmetry, double? Length)
{
    public const string SameCopy = "1555";

    public bool IsDisulfide => (First.Atom, Second.Atom) is ("SG", "SG");
}

/// <summary>The lengths a, b and c, then the angles α, β and γ, with the space group.</summary>
internal sealed record UnitCell(double[] Numbers, string SpaceGroup)
{
    /// <summary>The items of mmCIF's <c>_cell</c>.</summary>
    public static IReadOnlyList<string> Items { get; } = ["length_a", "length_b", "length_c", "angle_alpha", "angle_beta", "angle_gamma"];
}

/// <summary>What a conversion between PDB and mmCIF carries over.</summary>
/// <param name="Atoms">Of all models.</param>
/// <param name="Bonds">Disulfides, other covalent links and bonds to metals.</param>
/// <param name="Cell">Null if the file has none.</param>
/// <param name="LeftOut">The kinds of record or table that it does not carry.</param>
internal sealed record Coordinates(List<AtomLine> Atoms, List<DeclaredBond> Bonds, UnitCell? Cell, IReadOnlyList<string> LeftOut)
{
    /// <summary>Null for a field that is blank or no number.</summary>
    public static double? Real(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
