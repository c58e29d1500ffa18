using System.Runtime.CompilerServices;

namespace SidechainLR.Packing.Chemistry;

/// <summary>Angles between atoms, in radians.</summary>
/// <remarks>
/// Inverse functions are taken in double precision and then rounded, which hides the last-digit differences of C libraries.
/// </remarks>
internal static class Angles
{
    public const float Degree = MathF.PI / 180;

    /// <summary>To within 1e-6, by the Taylor series of a quarter of the angle, doubled twice.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (float Sin, float Cos) SinCos(float angle)
    {
        double x = Wrap(angle) / 4.0, square = x * x;
        double sin = x * (1 + (square * ((-1.0 / 6) + (square * ((1.0 / 120) + (square * ((-1.0 / 5040) + (square * (1.0 / 362880)))))))));
        double cos = 1 + (square * (-0.5 + (square * ((1.0 / 24) + (square * ((-1.0 / 720) + (square * (1.0 / 40320))))))));
        (sin, cos) = (2 * sin * cos, (cos * cos) - (sin * sin));
        return ((float)(2 * sin * cos), (float)((cos * cos) - (sin * sin)));
    }

    /// <summary>The sine and cosine of the sum of two angles, from theirs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (float Sin, float Cos) Sum((float Sin, float Cos) a, (float Sin, float Cos) b) =>
        ((a.Sin * b.Cos) + (a.Cos * b.Sin), (a.Cos * b.Cos) - (a.Sin * b.Sin));

    /// <summary>The angle at <paramref name="b"/>.</summary>
    public static float Between(Vec3 a, Vec3 b, Vec3 c) => (float)Math.Acos(Math.Clamp((a - b).Unit().Dot((c - b).Unit()), -1, 1));

    /// <summary>The IUPAC torsion about b–c, from −π to π.</summary>
    public static float Dihedral(Vec3 a, Vec3 b, Vec3 c, Vec3 d)
    {
        Vec3 axis = c - b;
        Vec3 first = (b - a).Cross(axis);
        Vec3 second = axis.Cross(d - c);
        return (float)Math.Atan2(first.Cross(second).Dot(axis.Unit()), first.Dot(second));
    }

    /// <summary>The equivalent angle nearest to zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Wrap(float angle, float period = MathF.Tau) => angle - (period * MathF.Round(angle / period));
}
