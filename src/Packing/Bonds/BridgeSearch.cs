using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Bonds;

/// <summary>Judges from the backbone alone which cysteines could form a disulfide.</summary>
internal static class BridgeSearch
{
    private const float LongestBetaDistance = 5;
    private const float LongestSampledBond = 3;
    private const float LengthTolerance = 0.25f;
    private const float MostStrain = 5;

    /// <summary>The pairs that could, by their indices, the least strained first.</summary>
    public static List<(float Strain, int First, int Second)> Pairs(IReadOnlyList<Stem> cysteines)
    {
        var grid = new PointGrid([.. cysteines.Select(stem => stem.Beta)]);
        var pairs = new List<(float Strain, int First, int Second)>();
        var near = new List<int>();
        for (int first = 0; first < cysteines.Count; first++)
        {
            grid.Find(cysteines[first].Beta, LongestBetaDistance, near);
            foreach (int second in near)
            {
                if (second > first && LeastStrain(cysteines[first], cysteines[second]) is < MostStrain and float strain)
                {
                    pairs.Add((strain, first, second));
                }
            }
        }

        pairs.Sort();
        return pairs;
    }

    /// <summary>Whether rotamers close the bridge, so that it can be left to packing.</summary>
    public static bool IsWithinReach(Stem first, Stem second) =>
        first.Beta.IsWithin(LongestBetaDistance, second.Beta) && LeastStrain(first, second) < MostStrain;

    private static float LeastStrain(Stem first, Stem second)
    {
        float least = float.MaxValue;
        foreach ((Vec3[] atoms, float cost) in first.Samples)
        {
            foreach ((Vec3[] otherAtoms, float otherCost) in second.Samples)
            {
                if (atoms[AminoAcid.Gamma].IsWithin(LongestSampledBond, otherAtoms[AminoAcid.Gamma]))
                {
                    least = MathF.Min(least, cost + otherCost + BridgeGeometry.Strain(atoms, otherAtoms, LengthTolerance));
                }
            }
        }

        return least;
    }
}
