namespace SidechainLR.Packing.Chemistry;

/// <summary>How far two cysteines, numbered as in <see cref="AminoAcid"/>, are from an ideal disulfide.</summary>
internal static class BridgeGeometry
{
    private const float BondAngle = 104 * Angles.Degree;
    private const float AngleTolerance = 20 * Angles.Degree;
    private const float SoundTolerance = 0.2f;

    /// <summary>((d − 2.04 Å) / tolerance)² + Σ ((θ − 104°) / 20°)² + 2 cos² χ3, for the S–S bond, its angles and its torsion.</summary>
    public static float Strain(ReadOnlySpan<Vec3> first, ReadOnlySpan<Vec3> second, float tolerance)
    {
        Vec3 beta = first[AminoAcid.CB];
        Vec3 sulfur = first[AminoAcid.Gamma];
        Vec3 otherBeta = second[AminoAcid.CB];
        Vec3 otherSulfur = second[AminoAcid.Gamma];
        Vec3 bond = otherSulfur - sulfur;
        float stretch = (bond.Length - BondLengths.Disulfide) / tolerance;
        float bend = (Angles.Between(beta, sulfur, otherSulfur) - BondAngle) / AngleTolerance;
        float otherBend = (Angles.Between(otherBeta, otherSulfur, sulfur) - BondAngle) / AngleTolerance;
        float twist = (beta - sulfur).Cross(bond).Unit().Dot((otherBeta - otherSulfur).Cross(bond).Unit());
        return (stretch * stretch) + (bend * bend) + (otherBend * otherBend) + (2 * twist * twist);
    }

    /// <summary>Whether the S–S bond has a length that is fit to be written.</summary>
    public static bool IsClosed(ReadOnlySpan<Vec3> first, ReadOnlySpan<Vec3> second) =>
        MathF.Abs(first[AminoAcid.Gamma].DistanceTo(second[AminoAcid.Gamma]) - BondLengths.Disulfide) < SoundTolerance;
}
