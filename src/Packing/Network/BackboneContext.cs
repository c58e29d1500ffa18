using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Network;

/// <summary>
/// What the network is told of a site as a whole: the local sequence, the torsions of five residues, the bond angles
/// (which a side chain strains in a telling way) and the burial. What a chain's end lacks is 0.
/// </summary>
internal ref struct BackboneContext(Span<float> features)
{
    public const int Length = 128;

    // The usual geometry of a backbone, in degrees and Å.
    private const float AngleNCaC = 111;
    private const float AngleCaCO = 120.5f;
    private const float AngleCaCN = 116.6f;
    private const float AngleCNCa = 121.6f;

    // A deviation from it is given in these units, each about its spread in crystal structures.
    private const float AngleSpread = 2.5f;
    private const float BondSpread = 0.02f;
    private const float CarbonylTwistSpread = 3 * Angles.Degree;
    private const float OmegaSpread = 8 * Angles.Degree;
    private const float LargestDeviation = 2.5f;

    // Roughness is the root mean square of the errors nearby, in these units. One bad residue counts only up to the cap.
    private const float RoughBond = 0.045f;
    private const float RoughCosine = 0.04f;
    private const float SquaredErrorCap = 0.02f;

    // Burial counts CA atoms in two spheres, whose edges fade over a few Å, in units of a typical count.
    private const float InnerRadius = 8;
    private const float InnerFade = 2;
    private const float InnerCount = 5;
    private const float OuterRadius = 12;
    private const float OuterFade = 3;
    private const float OuterCount = 10;
    private const int InnerMoments = 4;
    private const int OuterMoments = 7;

    private readonly Span<float> _features = features;
    private int _count;
    private float _trust;

    /// <param name="site">A site with χ angles.</param>
    /// <param name="leastRoughness">For a backbone that is known to be further off than its geometry shows.</param>
    public static float[] Of(Site site, float leastRoughness = 0)
    {
        float[] features = new float[Length];
        var context = new BackboneContext(features);
        AtomGroup own = site.Group;
        AtomGroup? previous = site.Group.Previous;
        AtomGroup? next = site.Group.Next;
        context.Add(1);
        context.Add(previous is null ? 1 : 0);
        context.Add(next is null ? 1 : 0);
        context.Add(site.Partner is null ? 0 : 1);
        foreach (AtomGroup? group in (ReadOnlySpan<AtomGroup?>)[own, previous, next])
        {
            context.AddKind(group?.Residue.Target);
        }

        foreach (float? angle in (ReadOnlySpan<float?>)[own.Phi, own.Psi])
        {
            context.AddHarmonics(angle, 3);
        }

        foreach (AtomGroup? group in (ReadOnlySpan<AtomGroup?>)[previous, next, previous?.Previous, next?.Next])
        {
            context.AddHarmonics(group?.Phi, 1);
            context.AddHarmonics(group?.Psi, 1);
        }

        context.AddDistortion(site, leastRoughness);
        context.AddPeptideBond(own);
        context.AddPeptideBond(next);
        context.AddAngle(site.N, site.CA, site.C, AngleNCaC);
        context.AddAngle(site.CA, site.C, own.Oxygen, AngleCaCO);
        context.AddAngle(site.CA, site.C, next?.Residue.N, AngleCaCN);
        context.AddAngle(previous?.Residue.C, site.N, site.CA, AngleCNCa);
        context.AddAngle(previous?.Residue.CA, previous?.Residue.C, site.N, AngleCaCN);
        context.AddAngle(site.C, next?.Residue.N, next?.Residue.CA, AngleCNCa);
        context.AddDeviation((site.N.DistanceTo(site.CA) - AtomGroups.BondNCa) / BondSpread);
        context.AddDeviation((site.C.DistanceTo(site.CA) - AtomGroups.BondCaC) / BondSpread);
        context.AddDeviation((own.Oxygen, next?.Residue.N) is ({ } o, { } n)
            ? Angles.Wrap(Angles.Dihedral(o, site.CA, site.C, n) - MathF.PI) / CarbonylTwistSpread
            : 0);
        context.AddAngle(previous?.Residue.N, previous?.Residue.CA, previous?.Residue.C, AngleNCaC);
        context.AddAngle(next?.Residue.N, next?.Residue.CA, next?.Residue.C, AngleNCaC);
        context.AddAngle(previous?.Residue.CA, previous?.Residue.C, previous?.Oxygen, AngleCaCO);
        context.Add(site.Obstacles.Length > 0 ? 1 : 0);
        context.Add(site.Metals.Length > 0 ? 1 : 0);
        context.AddBurial(site);
        return features;
    }

    private void Add(float value) => _features[_count++] = value;

    // Clamped, so that a distorted model cannot lead the network far from what it was fitted on.
    private void AddDeviation(float value) => Add(_trust * Math.Clamp(value, -LargestDeviation, LargestDeviation));

    private void AddKind(AminoAcid? kind)
    {
        if (kind is not null)
        {
            _features[_count + kind.Index] = 1;
        }

        _count += AminoAcid.All.Length;
    }

    private void AddHarmonics(float? angle, int orders)
    {
        (float Sin, float Cos) first = angle is { } known ? Angles.SinCos(known) : default;
        (float sin, float cos) = first;
        for (int order = 0; order < orders; order++)
        {
            Add(sin);
            Add(cos);
            (sin, cos) = Angles.Sum((sin, cos), first);
        }
    }

    /// <summary>How rough the backbone's geometry is hereabouts. The rougher, the less its fine detail is believed.</summary>
    private void AddDistortion(Site site, float leastRoughness)
    {
        (float bonds, float angles) = (0, 0);
        int count = 0;
        foreach (AtomGroup group in site.Neighbours.Where(group => group.IsBackbone))
        {
            bonds += MathF.Min(group.Distortion.Bonds, SquaredErrorCap);
            angles += MathF.Min(group.Distortion.Angle, SquaredErrorCap);
            count++;
        }

        // About 0.3 in a crystal structure, and 2 with noise of 0.05 Å.
        bonds = MathF.Max(MathF.Sqrt(bonds / count) / RoughBond, leastRoughness);
        angles = MathF.Max(MathF.Sqrt(angles / count) / RoughCosine, leastRoughness);
        Add(bonds - 0.5f);
        Add(angles - 0.5f);

        // The roots tell a crystal's small errors from the lack of any in an idealised model.
        Add((2 * MathF.Sqrt(bonds)) - 1);
        Add((2 * MathF.Sqrt(angles)) - 1);
        float roughness = MathF.Max(bonds, angles);
        _trust = 1 / (1 + (roughness * roughness * roughness));
    }

    private void AddPeptideBond(AtomGroup? following)
    {
        AddDeviation(Angles.Wrap(following?.Omega ?? 0, MathF.PI) / OmegaSpread);
        Add(following is { IsCis: true } ? 1 : 0);
    }

    private void AddAngle(Vec3? a, Vec3? b, Vec3? c, float usualDegrees) =>
        AddDeviation((a, b, c) is ({ } first, { } vertex, { } last)
            ? ((Angles.Between(first, vertex, last) / Angles.Degree) - usualDegrees) / AngleSpread
            : 0);

    /// <summary>Soft counts of the CA atoms within 8 and 12 Å, and their first and second moments in the residue's frame.</summary>
    private void AddBurial(Site site)
    {
        Vec3 outward = ((site.CA - site.N).Unit() + (site.CA - site.C).Unit()).Unit();
        Vec3 normal = (site.N - site.CA).Cross(site.C - site.CA).Unit();
        Vec3 lateral = outward.Cross(normal);
        Span<float> near = _features.Slice(_count, InnerMoments);
        Span<float> far = _features.Slice(_count + InnerMoments, OuterMoments);
        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.IsBackbone && group != site.Group && group.Residue.CA is { } alpha && alpha.IsWithin(OuterRadius, site.CA))
            {
                Vec3 direction = (alpha - site.CA).Unit();
                (float x, float y, float z) = (direction.Dot(outward), direction.Dot(normal), direction.Dot(lateral));
                float distance = alpha.DistanceTo(site.CA);
                float inner = Math.Clamp((InnerRadius - distance) / InnerFade, 0, 1) / InnerCount;
                float outer = Math.Clamp((OuterRadius - distance) / OuterFade, 0, 1) / OuterCount;
                ReadOnlySpan<float> moments = [0.5f, x, y, z, x * y, x * z, y * z];
                for (int i = 0; i < far.Length; i++)
                {
                    far[i] += outer * moments[i];
                }

                for (int i = 0; i < near.Length; i++)
                {
                    near[i] += inner * moments[i];
                }
            }
        }
    }
}
