using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Bonds;

/// <summary>One side of a bond that is to be made: a side chain that may turn, or an atom that stays, with its neighbours.</summary>
internal sealed class Arm
{
    private const float AtSulfur = 103 * Angles.Degree;

    // Between a tetrahedral and a planar atom, since a ligand's file does not say which it has.
    private const float AtOthers = 115 * Angles.Degree;
    private const float AtPlanar = 120 * Angles.Degree;

    private readonly Vec3[] _fixedAtoms = [];

    /// <summary>An atom that stays.</summary>
    /// <param name="element">Its element.</param>
    /// <param name="tip">Its place.</param>
    /// <param name="residue">The heavy atoms of its residue.</param>
    public Arm(string element, Vec3 tip, IEnumerable<Vec3> residue)
    {
        _fixedAtoms = [tip, .. residue.Where(atom => atom != tip && atom.IsWithin(BondLengths.LongestOrdinary, tip))];
        Element = element;
        Neighbours = [.. Enumerable.Range(1, _fixedAtoms.Length - 1)];
    }

    /// <summary>A side chain that may turn.</summary>
    /// <param name="stem">Its backbone.</param>
    /// <param name="atom">The atom to be bonded.</param>
    /// <param name="rotamers">Where to start from.</param>
    public Arm(Stem stem, string atom, Rotamer[] rotamers)
    {
        AminoAcid kind = stem.Kind;
        Stem = stem;
        Element = atom[..1];
        Tip = kind.AtomNames.IndexOf(atom);
        Leaving = ShownBonds.LeavingAtom(kind, atom) is { } leaving ? kind.AtomNames.IndexOf(leaving) : null;
        Starts = kind.HasSymmetricEnd ? [.. rotamers, .. rotamers.Select(rotamer => TurnedOver(kind, rotamer))] : rotamers;
        Vec3[] atoms = stem.AtomsOf(rotamers[0].Shape);
        Neighbours = [.. Enumerable.Range(0, kind.HeavyCount)
            .Where(i => i != Tip && i != Leaving && atoms[i].IsWithin(BondLengths.LongestOrdinary, atoms[Tip]))];
    }

    /// <summary>Null for an atom that stays.</summary>
    public Stem? Stem { get; }

    public string Element { get; }

    /// <summary>The bonded atom's index in <see cref="AtomsOf"/>.</summary>
    public int Tip { get; }

    /// <summary>The atom whose place the partner takes, if any.</summary>
    public int? Leaving { get; }

    /// <summary>The atoms that the tip is already bonded to.</summary>
    public int[] Neighbours { get; }

    public Rotamer[] Starts { get; } = [default];

    /// <summary>The ideal angle between the new bond and each of the tip's others.</summary>
    public float Angle => Element == "S" ? AtSulfur : Leaving is null ? AtOthers : AtPlanar;

    public Vec3[] AtomsOf(in Conformation shape) => Stem?.AtomsOf(shape) ?? _fixedAtoms;

    // The library lists only one of the two namings of a symmetric end, but a record names one particular atom.
    private static Rotamer TurnedOver(AminoAcid kind, Rotamer rotamer)
    {
        rotamer.Shape[kind.ChiCount - 1] += MathF.PI;
        return rotamer;
    }
}
