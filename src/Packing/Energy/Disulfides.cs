using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>Pairs cysteines from the backbone alone, and scores the geometry of a bridge.</summary>
internal static class Disulfides
{
    /// <summary>Sulfurs nearer than this, in Å, are bonded.</summary>
    public const float LongestBond = 2.5f;

    private const float BondLength = 2.04f;
    private const float BondAngle = 104 * Angles.Degree;
    private const float LongestBetaDistance = 5;
    private const float MostStrain = 5;
    private const float Reward = 8;

    /// <summary>Pairs are taken in order of the least strain that they can reach, so no sulfur gets two partners.</summary>
    public static void Match(Site[] sites)
    {
        var pairs = new List<(float Strain, int First, int Second)>();
        foreach (Site site in sites.Where(IsFree))
        {
            foreach (AtomGroup group in site.Neighbours)
            {
                if (group.Site is { } other && other.Index > site.Index && IsFree(other)
                    && Beta(site).IsWithin(LongestBetaDistance, Beta(other))
                    && LeastStrain(site, other) is < MostStrain and float strain)
                {
                    pairs.Add((strain, site.Index, other.Index));
                }
            }
        }

        foreach ((_, int first, int second) in pairs.Order())
        {
            if (sites[first].Partner is null && sites[second].Partner is null)
            {
                (sites[first].Partner, sites[second].Partner) = (sites[second], sites[first]);
            }
        }
    }

    /// <summary>The pair energy of two partners. It is lenient about the bond's length, which refinement then mends.</summary>
    public static float Energy(ReadOnlySpan<Vec3> first, ReadOnlySpan<Vec3> second) => MathF.Min(0, Strain(first, second, 0.5f) - Reward);

    /// <summary>
    /// ((d − 2.04 Å) / tolerance)² + Σ ((θ − 104°) / 20°)² + 2 cos² χ3, for the S–S bond, its two angles and its torsion.
    /// </summary>
    public static float Strain(ReadOnlySpan<Vec3> first, ReadOnlySpan<Vec3> second, float tolerance)
    {
        Vec3 beta = first[AminoAcid.CB];
        Vec3 sulfur = first[AminoAcid.Gamma];
        Vec3 otherBeta = second[AminoAcid.CB];
        Vec3 otherSulfur = second[AminoAcid.Gamma];
        Vec3 bond = otherSulfur - sulfur;
        float stretch = (bond.Length - BondLength) / tolerance;
        float bend = (Angles.Between(beta, sulfur, otherSulfur) - BondAngle) / (20 * Angles.Degree);
        float otherBend = (Angles.Between(otherBeta, otherSulfur, sulfur) - BondAngle) / (20 * Angles.Degree);
        float twist = (beta - sulfur).Cross(bond).Unit().Dot((otherBeta - otherSulfur).Cross(bond).Unit());
        return (stretch * stretch) + (bend * bend) + (otherBend * otherBend) + (2 * twist * twist);
    }

    private static Vec3 Beta(Site site) => SideChainBuilder.Beta(site.Kind, site.N, site.CA, site.C, default);

    // The cysteines around a metal ion are as close to each other as those of a bridge.
    private static bool IsFree(Site site) => site.Kind.IsCysteine && site.Residue.BondedLigand is null
        && !Array.Exists(site.Metals, ion => ion.Metal.IsSoft && ion.Position.IsWithin(3.9f, Beta(site)));

    private static float LeastStrain(Site first, Site second)
    {
        (Vec3[] Atoms, float Cost)[] others = [.. Samples(second)];
        float least = float.MaxValue;
        foreach ((Vec3[] atoms, float cost) in Samples(first))
        {
            foreach ((Vec3[] otherAtoms, float otherCost) in others)
            {
                if (atoms[AminoAcid.Gamma].IsWithin(3, otherAtoms[AminoAcid.Gamma]))
                {
                    least = MathF.Min(least, cost + otherCost + Strain(atoms, otherAtoms, 0.25f));
                }
            }
        }

        return least;
    }

    private static IEnumerable<(Vec3[] Atoms, float Cost)> Samples(Site site)
    {
        foreach (int well in (int[])[-65, 62, 180])
        {
            for (int step = -3; step <= 3; step++)
            {
                Conformation shape = default;
                shape[0] = (well + (10 * step)) * Angles.Degree;
                yield return (site.AtomsOf(shape), step * step / 4f);
            }
        }
    }
}
