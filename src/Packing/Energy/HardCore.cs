using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>
/// The cost of heavy atoms that run into each other: Stiffness · (closest − d)² below their closest distance. True side
/// chains never come so close, so a fit learns only that it is rare, and not that it is impossible.
/// </summary>
internal static class HardCore
{
    private const float Stiffness = 3;

    // In Å. Two N or O atoms may share a short hydrogen bond.
    private const float ClosestPolar = 2.25f;
    private const float Closest = 2.75f;

    private static readonly AtomType GlycineBeta = AtomType.Beta + (byte)AminoAcid.WithLetter('G')!.Index;

    /// <summary>Laid out by <see cref="PairPotential"/>.</summary>
    public static float[] Weights { get; } = Tabulate();

    /// <summary>Adds to each rotamer's energy its overlap with the backbone and the CB atoms of other residues.</summary>
    public static void AddBackbone(Site site, AtomSet own, Span<float> energies)
    {
        foreach (AtomGroup group in site.Neighbours)
        {
            if (!group.IsBackbone || !group.Bounds.IsWithin(Closest, own.Bounds) || IsBonded(site, group))
            {
                continue;
            }

            foreach (TypedAtom atom in group.Atoms)
            {
                if (SideChainTypeLike(atom.Type) is { } type && atom.Position.IsWithin(own.Bounds.Radius + Closest, own.Bounds.Centre))
                {
                    PairPotential.Add(Weights, atom.Position, type, own, energies);
                }
            }
        }
    }

    // Proline's CD lies two bonds from the carbonyl before it.
    private static bool IsBonded(Site site, AtomGroup group) =>
        group == site.Group || (site.Kind.IsProline && group == site.Group.Previous) || site.Residue.IsLinkedTo(group.Residue);

    /// <summary>A side-chain type with the same hard core. Hydrogen has none, and glycine's CB only marks a free place.</summary>
    private static AtomType? SideChainTypeLike(AtomType type) => type switch
    {
        AtomType.BackboneN => AtomType.AmideN,
        AtomType.BackboneO => AtomType.AmideO,
        _ when type == AtomType.BackboneH || type == GlycineBeta => null,
        _ => AtomType.Methine,
    };

    private static float[] Tabulate()
    {
        float[] weights = new float[PairPotential.Length];
        for (AtomType first = 0; (int)first < AtomTypes.HeavySideChainCount; first++)
        {
            for (AtomType second = 0; (int)second < AtomTypes.HeavySideChainCount; second++)
            {
                float closest = first.IsNitrogenOrOxygen() && second.IsNitrogenOrOxygen() ? ClosestPolar : Closest;
                for (int knot = 0; knot < closest * PairPotential.KnotsPerAngstrom; knot++)
                {
                    float overlap = closest - (knot / PairPotential.KnotsPerAngstrom);
                    weights[PairPotential.Start(first, second) + knot] = Stiffness * overlap * overlap;
                }
            }
        }

        return weights;
    }
}
