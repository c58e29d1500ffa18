using System.Collections.Immutable;
using System.Runtime.CompilerServices;

namespace SidechainLR.Packing.Chemistry;

/// <summary>
/// A standard amino acid's side chain in internal coordinates. Its atoms are numbered N, CA, C, CB, then the heavy
/// atoms beyond CB, then the polar hydrogens whose place follows from those. Hydrogens serve the energy only.
/// </summary>
internal sealed partial class AminoAcid
{
    public const int N = 0;
    public const int CA = 1;
    public const int C = 2;
    public const int CB = 3;
    public const int Gamma = 4;
    public const int MaxAtoms = 15;

    private AminoAcid(int index, string name, char letter, (float Length, float FromN, float FromC) beta, AtomRule[] rules)
    {
        Index = index;
        Name = name;
        Letter = letter;
        BetaLength = beta.Length;
        AngleNCaCb = beta.FromN * Angles.Degree;
        AngleCCaCb = beta.FromC * Angles.Degree;
        NCaCbSinCos = Angles.SinCos(AngleNCaCb);
        CCaCbSinCos = Angles.SinCos(AngleCCaCb);
        string[] names = ["N", "CA", "C", "CB", .. Array.ConvertAll(rules, rule => rule.Name)];
        var atoms = new SideChainAtom[rules.Length];
        var chiAtoms = new List<int>();
        HeavyCount = name == "GLY" ? CB : Gamma;
        for (int i = 0; i < rules.Length; i++)
        {
            AtomRule rule = rules[i];
            int[] from = Array.ConvertAll(rule.From.Split(' '), reference => Array.IndexOf(names, reference));
            int movedBy = rule.Chi;
            foreach (int reference in from)
            {
                movedBy = reference >= Gamma ? Math.Max(movedBy, atoms[reference - Gamma].MovedBy) : movedBy;
            }

            if (rule.Chi > chiAtoms.Count)
            {
                chiAtoms.Add(Gamma + i);
            }

            HeavyCount += rule.Type.IsHydrogen() ? 0 : 1;
            atoms[i] = new SideChainAtom(
                rule.Type, from[0], from[1], from[2],
                rule.Length, rule.Angle * Angles.Degree, rule.Chi - 1, rule.Offset * Angles.Degree, movedBy);
        }

        AtomNames = [.. names];
        Atoms = [.. atoms];
        ChiAtoms = [.. chiAtoms];
        Radii = [.. Array.ConvertAll(names, atom => Elements.Radius(atom[..1]))];
        HasSymmetricEnd = name is "ASP" or "GLU" or "PHE" or "TYR";
        IsProline = name == "PRO";
        IsGlycine = name == "GLY";
        IsCysteine = name == "CYS";
    }

    /// <summary>Its place in <see cref="All"/>.</summary>
    public int Index { get; }

    public string Name { get; }

    public char Letter { get; }

    public float BetaLength { get; }

    public float AngleNCaCb { get; }

    public float AngleCCaCb { get; }

    public (float Sin, float Cos) NCaCbSinCos { get; }

    public (float Sin, float Cos) CCaCbSinCos { get; }

    public ImmutableArray<string> AtomNames { get; }

    /// <summary>Each heavy atom's van der Waals radius.</summary>
    public ImmutableArray<float> Radii { get; }

    /// <summary>The atoms beyond CB: entry i is atom <see cref="Gamma"/> + i.</summary>
    public ImmutableArray<SideChainAtom> Atoms { get; }

    /// <summary>For each χ, the last of the four atoms that define it.</summary>
    public ImmutableArray<int> ChiAtoms { get; }

    public int AtomCount => AtomNames.Length;

    /// <summary>The heavy atoms, N, CA and C included.</summary>
    public int HeavyCount { get; }

    /// <summary>The heavy atoms beyond CB.</summary>
    public int OuterCount => Math.Max(HeavyCount - Gamma, 0);

    public int ChiCount => ChiAtoms.Length;

    /// <summary>Half a turn of the last χ gives the same side chain.</summary>
    public bool HasSymmetricEnd { get; }

    public bool IsProline { get; }

    public bool IsGlycine { get; }

    public bool IsCysteine { get; }

    /// <summary>Looks up an upper-case name of three letters, force-field names included.</summary>
    public static AminoAcid? Named(string name)
    {
        name = ResidueNames.Standard(name);
        foreach (AminoAcid kind in All)
        {
            if (kind.Name == name)
            {
                return kind;
            }
        }

        return null;
    }

    public static AminoAcid? WithLetter(char letter) => All.FirstOrDefault(kind => kind.Letter == letter);

    /// <summary>The shortest turn from one value of a χ to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Turn(int chi, float from, float to) =>
        Angles.Wrap(to - from, HasSymmetricEnd && chi == ChiCount - 1 ? MathF.PI : MathF.Tau);

    /// <summary>How many χ, counted from χ1, agree to within a tolerance.</summary>
    public int AgreeingChis(in Conformation a, in Conformation b, float tolerance)
    {
        int chi = 0;
        while (chi < ChiCount && MathF.Abs(Turn(chi, a[chi], b[chi])) <= tolerance)
        {
            chi++;
        }

        return chi;
    }

    /// <summary>One row of the table: lengths in Å, angles in degrees, and a torsion of χ(Chi) + Offset, or Offset alone.</summary>
    private readonly record struct AtomRule(
        string Name, AtomType Type, string From, float Length, float Angle, int Chi = 0, float Offset = 0);
}

/// <summary>Places an atom from three earlier ones.</summary>
/// <param name="Type">Its chemical type.</param>
/// <param name="Reference">The atom that the torsion is measured from.</param>
/// <param name="Grandparent">The atom that the bond angle is measured from.</param>
/// <param name="Parent">The atom that it is bonded to.</param>
/// <param name="Length">The bond's length.</param>
/// <param name="Angle">The bond angle at the parent.</param>
/// <param name="Chi">The 0-based χ that is part of the torsion, or −1.</param>
/// <param name="Offset">The torsion's fixed part.</param>
/// <param name="MovedBy">How many χ, counted from χ1, move it.</param>
internal sealed record SideChainAtom(
    AtomType Type, int Reference, int Grandparent, int Parent, float Length, float Angle, int Chi, float Offset, int MovedBy)
{
    public (float Sin, float Cos) AngleSinCos { get; } = Angles.SinCos(Angle);

    public (float Sin, float Cos) OffsetSinCos { get; } = Angles.SinCos(Offset);
}
