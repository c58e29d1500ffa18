using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;

namespace SidechainLR.Fit;

/// <summary>What is known of the pair potential without data: it is symmetric, and atoms do not overlap.</summary>
internal static class PairPrior
{
    /// <summary>Where the fit starts, and what it is drawn back to: a repulsion that grows with the square of the overlap.</summary>
    public static float[] Repulsion()
    {
        float[] weights = new float[PairPotential.Length];
        foreach ((AtomType first, AtomType second) in TypePairs())
        {
            float contact = (first.IsHydrogen(), second.IsHydrogen(), IsPolar(first) && IsPolar(second)) switch
            {
                (false, false, false) => 3.5f,
                (false, false, true) => 2.7f,
                (true, true, _) => 1.8f,
                (_, _, true) => 1.3f,
                _ => 2.2f,
            };
            for (int knot = 0; knot < PairPotential.Knots; knot++)
            {
                float overlap = MathF.Max(0, contact - (knot / PairPotential.KnotsPerAngstrom));
                weights[PairPotential.Start(first, second) + knot] = 1.5f * overlap * MathF.Min(overlap, 1.5f);
            }
        }

        return weights;
    }

    /// <summary>Copies the fitted knots to the other order of their types.</summary>
    public static void Mirror(Span<float> weights)
    {
        foreach ((AtomType first, AtomType second) in TypePairs())
        {
            weights.Slice(PairPotential.Start(first, second), PairPotential.Knots).CopyTo(weights[PairPotential.Start(second, first)..]);
        }
    }

    private static bool IsPolar(AtomType type) => type.IsNitrogenOrOxygen() || type.IsHydrogen();

    private static IEnumerable<(AtomType, AtomType)> TypePairs() =>
        from first in Enumerable.Range(0, AtomTypes.SideChainCount)
        from second in Enumerable.Range(first, AtomTypes.SideChainCount - first)
        select ((AtomType)first, (AtomType)second);
}
