using SidechainLR.Packing.Chemistry;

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

    /// <summary>Laid out by <see cref="PairPotential"/>.</summary>
    public static float[] Weights { get; } = Tabulate();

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
