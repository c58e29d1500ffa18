namespace SidechainLR.Stages.Structures;

/// <summary>A point or direction, in Å.</summary>
/// <remarks>Not <c>Vector3</c>, whose dot and cross products round differently from one processor to the next.</remarks>
internal readonly record struct Vec3(float X, float Y, float Z)
{
    public float LengthSquared => Dot(this);

    public float Length => MathF.Sqrt(LengthSquared);

    /// <summary>The zero vector stays zero.</summary>
    public Vec3 Unit => this * (1 / MathF.Sqrt(LengthSquared + 1e-20f));

    public static Vec3 operator +(Vec3 a, Vec3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vec3 operator -(Vec3 a, Vec3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vec3 operator *(Vec3 a, float factor) => new(a.X * factor, a.Y * factor, a.Z * factor);

    public float Dot(Vec3 other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    public Vec3 Cross(Vec3 other) => new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    public float DistanceTo(Vec3 other) => (this - other).Length;

    public bool IsWithin(float distance, Vec3 other) => (this - other).LengthSquared < distance * distance;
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
            low = new(float.MinNative(low.X, p.X), float.MinNative(low.Y, p.Y), float.MinNative(low.Z, p.Z));
            high = new(float.MaxNative(high.X, p.X), float.MaxNative(high.Y, p.Y), float.MaxNative(high.Z, p.Z));
        }

        Vec3 centre = (low + high) * 0.5f;
        float farthest = 0;
        foreach (Vec3 p in points)
        {
            farthest = float.MaxNative(farthest, (p - centre).LengthSquared);
        }

        return new Sphere(centre, MathF.Sqrt(farthest));
    }

    public bool IsWithin(float gap, Sphere other) => Centre.IsWithin(Radius + other.Radius + gap, other.Centre);
}
