using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Sites;

/// <summary>An atom as the network sees it; <paramref name="Weight"/> is the probability that it is there.</summary>
internal readonly record struct TypedAtom(Vec3 Position, AtomType Type, float Weight = 1);

/// <summary>An atom that can clash, with its van der Waals radius.</summary>
internal readonly record struct HeavyAtom(Vec3 Position, float Radius, string Name);

/// <summary>Atoms that never move and lie close together: a residue's backbone, or a piece of an obstacle.</summary>
internal sealed class AtomGroup(PlannedResidue residue, TypedAtom[] atoms, HeavyAtom[] heavyAtoms)
{
    public PlannedResidue Residue => residue;

    /// <summary>With the amide hydrogen and CB at their ideal places.</summary>
    public TypedAtom[] Atoms => atoms;

    /// <summary>As they are in the input, without the side chain of a site.</summary>
    public HeavyAtom[] HeavyAtoms => heavyAtoms;

    /// <summary>Around both kinds of atom.</summary>
    public Sphere Bounds { get; } =
        Sphere.Around([.. Array.ConvertAll(atoms, atom => atom.Position), .. Array.ConvertAll(heavyAtoms, atom => atom.Position)]);

    /// <summary>It is the backbone of an amino acid.</summary>
    public bool IsBackbone { get; init; }

    /// <summary>The backbone across the peptide bond at N.</summary>
    public AtomGroup? Previous { get; set; }

    /// <summary>The backbone across the peptide bond at C.</summary>
    public AtomGroup? Next { get; set; }

    public Site? Site { get; set; }

    /// <summary>The carbonyl oxygen, if the input has it.</summary>
    public Vec3? Oxygen { get; init; }

    /// <summary>Null at a chain's start.</summary>
    public float? Phi { get; set; }

    /// <summary>Null at a chain's end.</summary>
    public float? Psi { get; set; }

    /// <summary>Of the peptide bond at N.</summary>
    public float? Omega { get; set; }

    /// <summary>The peptide bond at N is within a radian of cis.</summary>
    public bool IsCis => MathF.Abs(Omega ?? MathF.PI) < 1;

    /// <summary>The squared errors of the bonds at CA, and of the cosine of CA–C–O, which hardly vary in a crystal.</summary>
    public (float Bonds, float Angle) Distortion { get; init; }
}
