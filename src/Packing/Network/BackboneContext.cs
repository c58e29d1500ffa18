using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Network;

/// <summary>
/// What the network is told of a site as a whole: the local sequence, the torsions of five residues, the bond angles
/// (which a side chain strains in a telling way) and the burial. What a chain's end lacks is 0.
/// </summary>
internal ref struct BackboneContext(Span<float> features)
{
    public const int Length = 120;

    private readonly Span<float> _features = features;
    private int _count;
    private float _trust;

    public static float[] Of(Site site)
    {
        float[] features = new float[Length];
        var context = new BackboneContext(features);
        (AtomGroup own, AtomGroup? previous, AtomGroup? next) = (site.Group, site.Group.Previous, site.Group.Next);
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

        context.AddDistortion(site);
        context.AddPeptideBond(own.Omega);
        context.AddPeptideBond(next?.Omega);
        context.AddAngle(site.N, site.CA, site.C, 111);
        context.AddAngle(site.CA, site.C, own.Oxygen, 120.5f);
        context.AddAngle(site.CA, site.C, next?.Residue.N, 116.6f);
        context.AddAngle(previous?.Residue.C, site.N, site.CA, 121.6f);
        context.AddAngle(previous?.Residue.CA, previous?.Residue.C, site.N, 116.6f);
        context.AddAngle(site.C, next?.Residue.N, next?.Residue.CA, 121.6f);
        context.AddDeviation((site.N.DistanceTo(site.CA) - 1.459f) / 0.02f);
        context.AddDeviation((site.C.DistanceTo(site.CA) - 1.524f) / 0.02f);
        context.AddDeviation(
            (own.Oxygen, next?.Residue.N) is ({ } o, { } n) ? Angles.Wrap(Angles.Dihedral(o, site.CA, site.C, n) - MathF.PI) / (3 * Angles.Degree) : 0);
        context.AddBurial(site);
        return features;
    }

    private void Add(float value) => _features[_count++] = value;

    // Clamped, so that a distorted model cannot lead the network far from what it was fitted on.
    private void AddDeviation(float value) => Add(_trust * Math.Clamp(value, -2.5f, 2.5f));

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
    private void AddDistortion(Site site)
    {
        (float bonds, float angles) = (0, 0);
        int count = 0;
        foreach (AtomGroup group in site.Neighbours.Where(group => group.IsBackbone))
        {
            (bonds, angles, count) = (bonds + MathF.Min(group.Distortion.Bonds, 0.02f), angles + MathF.Min(group.Distortion.Angle, 0.02f), count + 1);
        }

        // About 0.3 in a crystal structure, and 2 with noise of 0.05 Å.
        (bonds, angles) = (MathF.Sqrt(bonds / count) / 0.045f, MathF.Sqrt(angles / count) / 0.04f);
        Add(bonds - 0.5f);
        Add(angles - 0.5f);
        float roughness = MathF.Max(bonds, angles);
        _trust = 1 / (1 + (roughness * roughness * roughness));
    }

    private void AddPeptideBond(float? omega)
    {
        AddDeviation(Angles.Wrap(omega ?? 0, MathF.PI) / (8 * Angles.Degree));
        Add(MathF.Abs(omega ?? MathF.PI) < 1 ? 1 : 0);
    }

    private void AddAngle(Vec3? a, Vec3? b, Vec3? c, float usualDegrees) =>
        AddDeviation((a, b, c) is ({ } first, { } vertex, { } last) ? ((Angles.Between(first, vertex, last) / Angles.Degree) - usualDegrees) / 2.5f : 0);

    /// <summary>Soft counts of the CA atoms within 8 and 12 Å, and their first and second moments in the residue's frame.</summary>
    private void AddBurial(Site site)
    {
        Vec3 outward = ((site.CA - site.N).Unit() + (site.CA - site.C).Unit()).Unit();
        Vec3 normal = (site.N - site.CA).Cross(site.C - site.CA).Unit();
        Vec3 lateral = outward.Cross(normal);
        Span<float> near = _features.Slice(_count, 4);
        Span<float> far = _features.Slice(_count + 4, 7);
        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.IsBackbone && group != site.Group && group.Residue.CA is { } alpha && alpha.IsWithin(12, site.CA))
            {
                Vec3 direction = (alpha - site.CA).Unit();
                (float x, float y, float z) = (direction.Dot(outward), direction.Dot(normal), direction.Dot(lateral));
                float distance = alpha.DistanceTo(site.CA);
                float inner = Math.Clamp((8 - distance) / 2, 0, 1) / 5;
                float outer = Math.Clamp((12 - distance) / 3, 0, 1) / 10;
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
