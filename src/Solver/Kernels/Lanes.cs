using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SidechainLR.Solver.Kernels;

/// <summary>Reductions across the lanes of one vector.</summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Least<T>(Vector<T> lanes)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (Vector<byte>.Count == 32)
        {
            Vector128<T> half = Halve(lanes.AsVector256());
            T pair = T.MinNative(half[0], half[1]);
            return typeof(T) == typeof(float) ? T.MinNative(pair, T.MinNative(half[2], half[3])) : pair;
        }

        T least = lanes[0];
        for (int lane = 1; lane < Vector<T>.Count; lane++)
        {
            least = T.MinNative(least, lanes[lane]);
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Greatest(Vector<double> lanes) => -Least(-lanes);

    /// <summary>The least lane of each of four vectors. With AVX that is one transpose, with the minima taken on the way.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void StoreLeast<T>(Vector<T> v0, Vector<T> v1, Vector<T> v2, Vector<T> v3, Span<T> four)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        if (!Avx.IsSupported || Vector<byte>.Count != 32)
        {
            (four[0], four[1], four[2], four[3]) = (Least(v0), Least(v1), Least(v2), Least(v3));
        }
        else if (typeof(T) == typeof(float))
        {
            Vector256<double> ab = Interleave(v0.AsVector256().AsSingle(), v1.AsVector256().AsSingle()).AsDouble();
            Vector256<double> cd = Interleave(v2.AsVector256().AsSingle(), v3.AsVector256().AsSingle()).AsDouble();
            Halve(Avx.Min(Avx.UnpackLow(ab, cd).AsSingle(), Avx.UnpackHigh(ab, cd).AsSingle())).As<float, T>().CopyTo(four);
        }
        else
        {
            Vector256<double> ab = Interleave(v0.AsVector256().AsDouble(), v1.AsVector256().AsDouble());
            Vector256<double> cd = Interleave(v2.AsVector256().AsDouble(), v3.AsVector256().AsDouble());
            Avx.Min(Avx.Permute2x128(ab, cd, 0x20), Avx.Permute2x128(ab, cd, 0x31)).As<double, T>().CopyTo(four);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<T> Halve<T>(Vector256<T> lanes) => Vector128.MinNative(lanes.GetLower(), lanes.GetUpper());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Interleave(Vector256<float> a, Vector256<float> b) =>
        Avx.Min(Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Interleave(Vector256<double> a, Vector256<double> b) =>
        Avx.Min(Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
}
