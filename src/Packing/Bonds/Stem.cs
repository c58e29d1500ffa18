using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Bonds;

/// <summary>The backbone atoms that carry a side chain, and its type.</summary>
internal sealed record Stem(AminoAcid Kind, Vec3 N, Vec3 CA, Vec3 C)
{
    private const int StepDegrees = 10;
    private const int Steps = 3;

    private static readonly int[] WellDegrees = [-65, 62, 180];

    private (Vec3[] Atoms, float Cost)[]? _samples;

    public Vec3 Beta { get; } = SideChainBuilder.Beta(Kind, N, CA, C, default);

    /// <summary>The side chain with χ1 at up to 30° from each of its three wells, at a cost of (Δχ1 / 20°)².</summary>
    public (Vec3[] Atoms, float Cost)[] Samples => _samples ??= [.. Sample(chi2: 0)];

    /// <summary>In the numbering of <see cref="AminoAcid"/>, with the polar hydrogens.</summary>
    public Vec3[] AtomsOf(in Conformation shape)
    {
        var atoms = new Vec3[Kind.AtomCount];
        atoms[AminoAcid.N] = N;
        atoms[AminoAcid.CA] = CA;
        atoms[AminoAcid.C] = C;
        SideChainBuilder.Build(Kind, shape, atoms);
        SideChainBuilder.AddHydrogens(Kind, atoms);
        return atoms;
    }

    /// <summary>As <see cref="Samples"/>, with a given χ2.</summary>
    public IEnumerable<(Vec3[] Atoms, float Cost)> Sample(float chi2)
    {
        foreach (int well in WellDegrees)
        {
            for (int step = -Steps; step <= Steps; step++)
            {
                Conformation shape = default;
                shape[0] = (well + (StepDegrees * step)) * Angles.Degree;
                shape[1] = chi2;
                yield return (AtomsOf(shape), step * step / 4f);
            }
        }
    }
}
