using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Chemistry;

/// <summary>A point or direction, in Å, in the first three lanes of a vector.</summary>
/// <remarks>Not <c>Vector3</c>, whose dot and cross products round differently from one processor to the next.</remarks>
internal readonly record struct Vec3(Vector128<float> Lanes)
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    [MethodImpl(Inline)]
    public Vec3(float x, float y, float z)
        : this(Vector128.Create(x, y, z, 0))
    {
    }

    public float X => Lanes.ToScalar();

    public float Y => Lanes.GetElement(1);

    public float Z => Lanes.GetElement(2);

    public float LengthSquared => Dot(this);

    public float Length => MathF.Sqrt(Dot(this));

    [MethodImpl(Inline)]
    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.Lanes + b.Lanes);

    [MethodImpl(Inline)]
    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.Lanes - b.Lanes);

    [MethodImpl(Inline)]
    public static Vec3 operator *(Vec3 a, float factor) => new(a.Lanes * factor);

    /// <summary>The zero vector stays zero.</summary>
    [MethodImpl(Inline)]
    public Vec3 Unit() => this * (1 / MathF.Sqrt(Dot(this) + 1e-20f));

    [MethodImpl(Inline)]
    public float Dot(Vec3 other)
    {
        Vector128<float> products = Lanes * other.Lanes;
        return products.ToScalar() + products.GetElement(1) + products.GetElement(2);
    }

    [MethodImpl(Inline)]
    public Vec3 Cross(Vec3 other) => new(Rotate((Lanes * Rotate(other.Lanes)) - (Rotate(Lanes) * other.Lanes)));

    [MethodImpl(Inline)]
    public float DistanceTo(Vec3 other) => (this - other).Length;

    [MethodImpl(Inline)]
    public bool IsWithin(float distance, Vec3 other) => (this - other).LengthSquared < distance * distance;

    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");

    /// <summary>(x, y, z) becomes (y, z, x).</summary>
    [MethodImpl(Inline)]
    private static Vector128<float> Rotate(Vector128<float> lanes) => Vector128.Shuffle(lanes, Vector128.Create(1, 2, 0, 3));
}

/// <summary>A sphere that holds a set of atoms.</summary>
internal readonly record struct Sphere(Vec3 Centre, float Radius)
{
    /// <summary>Centred on the bounding box of one or more points.</summary>
    public static Sphere Around(ReadOnlySpan<Vec3> points)
    {
        (Vec3 low, Vec3 high) = (points[0], points[0]);
        foreach (Vec3 p in points)
        {
            low = new(Vector128.MinNative(low.Lanes, p.Lanes));
            high = new(Vector128.MaxNative(high.Lanes, p.Lanes));
        }

        Vec3 centre = (low + high) * 0.5f;
        float farthest = 0;
        foreach (Vec3 p in points)
        {
            farthest = float.MaxNative(farthest, (p - centre).LengthSquared);
        }

        return new Sphere(centre, MathF.Sqrt(farthest));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsWithin(float gap, Sphere other) => Centre.IsWithin(Radius + other.Radius + gap, other.Centre);
}
