using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Network;

/// <summary>The atoms around one site, relative to its CA and laid out for vector loads; and what a point among them senses.</summary>
internal sealed unsafe class Surroundings
{
    private const int Block = 64;
    private const float FarAway = 1e6f;

    private float[] _x = [];
    private float[] _y = [];
    private float[] _z = [];
    private int[] _tables = [];
    private int _count;

    /// <summary>For each atom, its weight w and w times its coordinates.</summary>
    public Vector4[] Moments { get; private set; } = [];

    /// <summary>After <see cref="Locate"/>: where in the radial table each atom's lower knot is.</summary>
    public int[] Rows { get; private set; } = [];

    /// <summary>After <see cref="Locate"/>: how far each atom is towards its upper knot.</summary>
    public float[] Fractions { get; private set; } = [];

    /// <summary>After <see cref="Locate"/>: the atoms within the cutoff.</summary>
    public int[] Near { get; private set; } = [];

    /// <summary>Collects what lies within the cutoff of a region. Without a cloud, that is the backbone and CB atoms alone.</summary>
    public void Gather(Site site, Sphere region, SideChainCloud? cloud)
    {
        _count = 0;
        foreach (AtomGroup group in site.Neighbours)
        {
            if ((group.IsBackbone || cloud is not null) && group.Bounds.IsWithin(Cutoff, region))
            {
                int block = group == site.Group ? 2 : group == site.Group.Previous ? 1 : group == site.Group.Next ? 3 : 0;
                Add(group == site.Group ? group.Atoms.AsSpan(..^1) : group.Atoms, block * AtomTypes.BackboneCount, site.CA, region);
            }

            if (cloud is not null && group.Site is { } other && other != site && cloud.BoundsOf(other).IsWithin(Cutoff, region))
            {
                Add(cloud.AtomsOf(other), 0, site.CA, region);
            }
        }

        Reserve(0);
        _x.AsSpan(_count, Vector256<float>.Count).Fill(FarAway);
    }

    /// <summary>Fills <see cref="Rows"/>, <see cref="Fractions"/> and <see cref="Near"/> for a point; returns how many are near.</summary>
    public int Locate(Vec3 point)
    {
        Vector256<float> px = Vector256.Create(point.X), py = Vector256.Create(point.Y), pz = Vector256.Create(point.Z);
        int found = 0;
        fixed (float* x = _x, y = _y, z = _z, fractions = Fractions)
        fixed (int* tables = _tables, rows = Rows, near = Near)
        {
            for (int i = 0, count = _count; i < count; i += Vector256<float>.Count)
            {
                Vector256<float> dx = Vector256.Load(x + i) - px, dy = Vector256.Load(y + i) - py, dz = Vector256.Load(z + i) - pz;
                Vector256<float> square = Vector256.FusedMultiplyAdd(dx, dx, Vector256.FusedMultiplyAdd(dy, dy, dz * dz));
                Vector256<float> beyondFirst = Vector256.Sqrt(square) - Vector256.Create(FirstKnot);
                Vector256<float> place = Vector256.MaxNative(beyondFirst * KnotsPerAngstrom, Vector256<float>.Zero);
                Vector256<int> knot = Vector256.ConvertToInt32Native(place);
                (place - Vector256.ConvertToSingle(knot)).Store(fractions + i);
                (Vector256.Load(tables + i) + (knot * Channels)).Store(rows + i);
                uint isNear = Vector256.LessThan(place, Vector256.Create(Knots - 1f)).ExtractMostSignificantBits();
                found += Lanes.Append(isNear, i, near + found);
            }
        }

        return found;
    }

    /// <summary>
    /// With f the radial function of each near atom's type: Σ w f(d) for all 24 channels, then Σ w f(d) (r − point) for
    /// the last eight, along the three axes of a frame.
    /// </summary>
    public void Sense(Vec3 point, in Frame frame, ReadOnlySpan<float> radial, Span<float> features)
    {
        int count = Locate(point);
        fixed (float* table = radial, sums = features[..AtomFeatures])
        {
            Accumulate(count, table, sums);
            Vector256<float> total = Vector256.Load(sums + 16);
            Vector256<float> x = Vector256.Load(sums + 24) - (total * point.X);
            Vector256<float> y = Vector256.Load(sums + 32) - (total * point.Y);
            Vector256<float> z = Vector256.Load(sums + 40) - (total * point.Z);
            ((x * frame.Along.X) + (y * frame.Along.Y) + (z * frame.Along.Z)).Store(sums + 24);
            ((x * frame.Across.X) + (y * frame.Across.Y) + (z * frame.Across.Z)).Store(sums + 32);
            ((x * frame.Normal.X) + (y * frame.Normal.Y) + (z * frame.Normal.Z)).Store(sums + 40);
        }
    }

    // A method of its own that calls nothing, so that the six sums stay in registers. Moments are about CA.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Accumulate(int count, float* table, float* sums)
    {
        Vector256<float> first = default, second = default, third = default, x = default, y = default, z = default;
        fixed (float* fractions = Fractions)
        fixed (int* rows = Rows, near = Near)
        fixed (Vector4* moments = Moments)
        {
            for (int* next = near, end = near + count; next < end; next++)
            {
                nint atom = *next;
                float* row = table + rows[atom];
                float* moment = (float*)(moments + atom);
                Vector256<float> fraction = Vector256.Create(fractions[atom]), weight = Vector256.Create(moment[0]);
                Vector256<float> directed = Interpolate(row + 16, fraction);
                first = Vector256.FusedMultiplyAdd(Interpolate(row, fraction), weight, first);
                second = Vector256.FusedMultiplyAdd(Interpolate(row + 8, fraction), weight, second);
                third = Vector256.FusedMultiplyAdd(directed, weight, third);
                x = Vector256.FusedMultiplyAdd(directed, Vector256.Create(moment[1]), x);
                y = Vector256.FusedMultiplyAdd(directed, Vector256.Create(moment[2]), y);
                z = Vector256.FusedMultiplyAdd(directed, Vector256.Create(moment[3]), z);
            }
        }

        first.Store(sums);
        second.Store(sums + 8);
        third.Store(sums + 16);
        x.Store(sums + 24);
        y.Store(sums + 32);
        z.Store(sums + 40);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Interpolate(float* row, Vector256<float> fraction) =>
        Vector256.FusedMultiplyAdd(Vector256.Load(row + Channels) - Vector256.Load(row), fraction, Vector256.Load(row));

    private void Add(ReadOnlySpan<TypedAtom> atoms, int backboneShift, Vec3 origin, Sphere region)
    {
        Reserve(atoms.Length);
        int count = _count;
        foreach (ref readonly TypedAtom atom in atoms)
        {
            // Every atom is written, and kept by counting it: a branch here could not be predicted.
            Vec3 place = atom.Position - origin;
            (_x[count], _y[count], _z[count]) = (place.X, place.Y, place.Z);
            Moments[count] = new Vector4(1, place.X, place.Y, place.Z) * atom.Weight;
            _tables[count] = ((int)atom.Type + (backboneShift > 0 && atom.Type.IsBackbone() ? backboneShift : 0)) * Knots * Channels;
            count += atom.Position.IsWithin(region.Radius + Cutoff, region.Centre) ? 1 : 0;
        }

        _count = count;
    }

    private void Reserve(int more)
    {
        if (_count + more + Block > _x.Length)
        {
            int length = 2 * (_count + more + Block);
            Vector4[] moments = Moments;
            Array.Resize(ref moments, length);
            Array.Resize(ref _x, length);
            Array.Resize(ref _y, length);
            Array.Resize(ref _z, length);
            Array.Resize(ref _tables, length);
            Moments = moments;
            Rows = new int[length];
            Fractions = new float[length];
            Near = new int[length];
        }
    }
}

/// <summary>An atom's own axes: along its bond, across it in the plane of its bond angle, and normal to that plane.</summary>
internal readonly record struct Frame(Vec3 Along, Vec3 Across, Vec3 Normal)
{
    /// <summary>The axes' length, which brings the moments to the scale of the other features.</summary>
    private const float Scale = 0.5f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Frame Of(Vec3 grandparent, Vec3 parent, Vec3 atom)
    {
        Vec3 along = (atom - parent).Unit();
        Vec3 normal = (parent - grandparent).Cross(along).Unit() * Scale;
        return new Frame(along * Scale, normal.Cross(along), normal);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 ToLocal(Vec3 vector) => new(Along.Dot(vector), Across.Dot(vector), Normal.Dot(vector));
}
