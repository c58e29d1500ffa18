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
    private const int Padding = 64;
    private const float FarAway = 1e6f;

    // A little short of the cutoff, so that no rounding can put an atom on the last knot, which has none above it.
    private const float NearSquared = (Cutoff * Cutoff) - 0.001f;

    private readonly Vector256<int>[] _setBits = Lanes.SetBits;
    private float[] _x = [];
    private float[] _y = [];
    private float[] _z = [];
    private int[] _tables = [];
    private int _count;

    /// <summary>For each atom, its weight w and w times its coordinates.</summary>
    public Vector4[] Moments { get; private set; } = [];

    /// <summary>After <see cref="Locate"/>: the atoms within the cutoff.</summary>
    public int[] Near { get; private set; } = [];

    /// <summary>For each of <see cref="Near"/>: where in the radial table its lower knot is.</summary>
    public int[] Rows { get; private set; } = [];

    /// <summary>For each of <see cref="Near"/>: how far it is towards its upper knot.</summary>
    public float[] Fractions { get; private set; } = [];

    /// <summary>Collects what lies within the cutoff of a region. Without a cloud, that is the fixed atoms alone.</summary>
    public void Gather(Site site, Sphere region, SideChainCloud? cloud)
    {
        _count = 0;
        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.Bounds.IsWithin(Cutoff, region))
            {
                int block = group == site.Group ? 2 : group == site.Group.Previous ? 1 : group == site.Group.Next ? 3 : 0;
                Add(group == site.Group ? group.Atoms.AsSpan(..^1) : group.Atoms, block * AtomTypes.BackboneCount, site.CA, region);
            }

            if (cloud is not null && group.Site is { } other && other != site && cloud.BoundsOf(other).IsWithin(Cutoff, region))
            {
                Add(cloud.AtomsOf(other), 0, site.CA, region);
            }
        }

        foreach (MetalIon ion in site.Metals)
        {
            Add([new TypedAtom(ion.Position, (AtomType)(ion.Metal.IsSoft ? SoftMetal : HardMetal))], 0, site.CA, region);
        }

        Reserve(0);
        _x.AsSpan(_count, Vector256<float>.Count).Fill(FarAway);
    }

    /// <summary>Fills <see cref="Near"/>, <see cref="Rows"/> and <see cref="Fractions"/> for a point; returns how many are near.</summary>
    public int Locate(Vec3 point)
    {
        Vector256<float> px = Vector256.Create(point.X), py = Vector256.Create(point.Y), pz = Vector256.Create(point.Z);
        nint found = 0;
        fixed (float* x = _x, y = _y, z = _z, fractions = Fractions)
        fixed (int* tables = _tables, rows = Rows, near = Near)
        fixed (Vector256<int>* setBits = _setBits)
        {
            // The near atoms are packed to the front, with their squared distances, so that only they need a square root.
            Vector256<int> first = Vector256<int>.Zero;
            for (nint i = 0, count = _count; i < count; i += Vector256<float>.Count)
            {
                Vector256<float> dx = Vector256.Load(x + i) - px, dy = Vector256.Load(y + i) - py, dz = Vector256.Load(z + i) - pz;
                Vector256<float> square = Vector256.FusedMultiplyAdd(dx, dx, Vector256.FusedMultiplyAdd(dy, dy, dz * dz));
                uint isNear = Vector256.LessThan(square, Vector256.Create(NearSquared)).ExtractMostSignificantBits();
                Vector256<int> lanes = setBits[isNear];
                (lanes + first).Store(near + found);
                Vector256.ShuffleNative(square, lanes).Store(fractions + found);
                Vector256.ShuffleNative(Vector256.Load(tables + i), lanes).Store(rows + found);
                found += BitOperations.PopCount(isNear);
                first += Vector256.Create(Vector256<int>.Count);
            }

            for (nint i = 0; i < found; i += Vector256<float>.Count)
            {
                Vector256<float> beyondFirst = Vector256.Sqrt(Vector256.Load(fractions + i)) - Vector256.Create(FirstKnot);
                Vector256<float> place = Vector256.MaxNative(beyondFirst * KnotsPerAngstrom, Vector256<float>.Zero);
                Vector256<int> knot = Vector256.ConvertToInt32Native(place);
                (place - Vector256.ConvertToSingle(knot)).Store(fractions + i);
                (Vector256.Load(rows + i) + (knot * Channels)).Store(rows + i);
            }
        }

        return (int)found;
    }

    /// <summary>
    /// With f the radial function of each near atom's type: Σ w f(d) for all 32 channels, then Σ w f(d) (r − point) for
    /// the last sixteen, along the three axes of a frame.
    /// </summary>
    public void Sense(Vec3 point, in Frame frame, ReadOnlySpan<float> radial, Span<float> features)
    {
        int count = Locate(point);
        fixed (float* table = radial, sums = features[..AtomFeatures])
        {
            Accumulate(count, table, sums);
            for (float* moments = sums + Channels; moments < sums + Channels + Dense.Lanes; moments += Vector256<float>.Count)
            {
                Vector256<float> total = Vector256.Load(moments - Dense.Lanes);
                Vector256<float> x = Vector256.Load(moments) - (total * point.X);
                Vector256<float> y = Vector256.Load(moments + Dense.Lanes) - (total * point.Y);
                Vector256<float> z = Vector256.Load(moments + (2 * Dense.Lanes)) - (total * point.Z);
                ((x * frame.Along.X) + (y * frame.Along.Y) + (z * frame.Along.Z)).Store(moments);
                ((x * frame.Across.X) + (y * frame.Across.Y) + (z * frame.Across.Z)).Store(moments + Dense.Lanes);
                ((x * frame.Normal.X) + (y * frame.Normal.Y) + (z * frame.Normal.Z)).Store(moments + (2 * Dense.Lanes));
            }
        }
    }

    // A method of its own that calls nothing, so that the sums stay in registers. Moments are about CA.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Accumulate(nint count, float* table, float* sums)
    {
        Vector512<float> plain = default, total = default, x = default, y = default, z = default;
        fixed (float* fractions = Fractions)
        fixed (int* rows = Rows, near = Near)
        fixed (Vector4* moments = Moments)
        {
            for (nint i = 0; i < count; i++)
            {
                float* row = table + rows[i];
                float* moment = (float*)(moments + near[i]);
                Vector512<float> fraction = Vector512.Create(fractions[i]), weight = Vector512.Create(moment[0]);
                plain = Vector512.FusedMultiplyAdd(Interpolate(row, fraction), weight, plain);
                Vector512<float> directed = Interpolate(row + Dense.Lanes, fraction);
                total = Vector512.FusedMultiplyAdd(directed, weight, total);
                x = Vector512.FusedMultiplyAdd(directed, Vector512.Create(moment[1]), x);
                y = Vector512.FusedMultiplyAdd(directed, Vector512.Create(moment[2]), y);
                z = Vector512.FusedMultiplyAdd(directed, Vector512.Create(moment[3]), z);
            }
        }

        plain.Store(sums);
        total.Store(sums + Dense.Lanes);
        x.Store(sums + Channels);
        y.Store(sums + Channels + Dense.Lanes);
        z.Store(sums + Channels + (2 * Dense.Lanes));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<float> Interpolate(float* row, Vector512<float> fraction)
    {
        Vector512<float> lower = Vector512.Load(row);
        return Vector512.FusedMultiplyAdd(Vector512.Load(row + Channels) - lower, fraction, lower);
    }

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int more)
    {
        if (_count + more + Padding > _x.Length)
        {
            Grow(2 * (_count + more + Padding));
        }
    }

    private void Grow(int length)
    {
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
