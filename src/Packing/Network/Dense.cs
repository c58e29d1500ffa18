using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>The dense layers' kernels. Lengths are multiples of 8.</summary>
/// <remarks>Vectors always have eight lanes and multiply-adds are always fused, so every processor gives the same bits.</remarks>
internal static class Dense
{
    /// <summary>y += x · weights, for row-major x of <paramref name="inputs"/> columns. Rows come in twos, and outputs in 32s.</summary>
    public static unsafe void MultiplyAdd(ReadOnlySpan<float> x, int inputs, ReadOnlySpan<float> weights, Span<float> y)
    {
        int rows = x.Length / inputs;
        int outputs = weights.Length / inputs;
        ArgumentOutOfRangeException.ThrowIfNotEqual((rows % 2) + (outputs % 32), 0);
        ArgumentOutOfRangeException.ThrowIfLessThan(y.Length, rows * outputs);
        fixed (float* xs = x, ws = weights, ys = y)
        {
            for (int column = 0; column < outputs; column += 32)
            {
                for (int row = 0; row < rows; row += 2)
                {
                    Tile(xs + (row * inputs), inputs, ws + column, outputs, ys + (row * outputs) + column);
                }
            }
        }
    }

    /// <summary>y += factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(float factor, ReadOnlySpan<float> x, Span<float> y)
    {
        ReadOnlySpan<Vector256<float>> from = MemoryMarshal.Cast<float, Vector256<float>>(x);
        Span<Vector256<float>> to = MemoryMarshal.Cast<float, Vector256<float>>(y)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = Vector256.FusedMultiplyAdd(Vector256.Create(factor), from[i], to[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
    {
        ReadOnlySpan<Vector256<float>> first = MemoryMarshal.Cast<float, Vector256<float>>(x);
        ReadOnlySpan<Vector256<float>> second = MemoryMarshal.Cast<float, Vector256<float>>(y)[..first.Length];
        Vector256<float> sum = default;
        for (int i = 0; i < first.Length; i++)
        {
            sum = Vector256.FusedMultiplyAdd(first[i], second[i], sum);
        }

        return Sum(sum);
    }

    /// <summary>Adds up the lanes in a fixed order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Vector256<float> lanes)
    {
        Vector128<float> half = lanes.GetLower() + lanes.GetUpper();
        half += Vector128.Shuffle(half, Vector128.Create(2, 3, 0, 1));
        return half[0] + half[1];
    }

    /// <summary>x = max(x, 0).</summary>
    public static void Rectify(Span<float> x)
    {
        foreach (ref Vector256<float> lanes in MemoryMarshal.Cast<float, Vector256<float>>(x))
        {
            lanes &= Vector256.GreaterThan(lanes, Vector256<float>.Zero);
        }
    }

    /// <summary>Sets every row of <paramref name="rows"/> to <paramref name="row"/>.</summary>
    public static void Repeat(ReadOnlySpan<float> row, Span<float> rows)
    {
        for (int start = 0; start < rows.Length; start += row.Length)
        {
            row.CopyTo(rows[start..]);
        }
    }

    // Two rows by 32 columns: eight independent sums hide the latency of the multiply-add.
    private static unsafe void Tile(float* x, int inputs, float* weights, int outputs, float* y)
    {
        float* z = y + outputs;
        Vector256<float> y0 = Vector256.Load(y), y1 = Vector256.Load(y + 8), y2 = Vector256.Load(y + 16), y3 = Vector256.Load(y + 24);
        Vector256<float> z0 = Vector256.Load(z), z1 = Vector256.Load(z + 8), z2 = Vector256.Load(z + 16), z3 = Vector256.Load(z + 24);
        for (float* next = x + inputs, end = next; x < end; x++, next++, weights += outputs)
        {
            Vector256<float> a = Vector256.Create(*x), b = Vector256.Create(*next);
            Vector256<float> w0 = Vector256.Load(weights), w1 = Vector256.Load(weights + 8);
            Vector256<float> w2 = Vector256.Load(weights + 16), w3 = Vector256.Load(weights + 24);
            y0 = Vector256.FusedMultiplyAdd(a, w0, y0);
            y1 = Vector256.FusedMultiplyAdd(a, w1, y1);
            y2 = Vector256.FusedMultiplyAdd(a, w2, y2);
            y3 = Vector256.FusedMultiplyAdd(a, w3, y3);
            z0 = Vector256.FusedMultiplyAdd(b, w0, z0);
            z1 = Vector256.FusedMultiplyAdd(b, w1, z1);
            z2 = Vector256.FusedMultiplyAdd(b, w2, z2);
            z3 = Vector256.FusedMultiplyAdd(b, w3, z3);
        }

        y0.Store(y);
        y1.Store(y + 8);
        y2.Store(y + 16);
        y3.Store(y + 24);
        z0.Store(z);
        z1.Store(z + 8);
        z2.Store(z + 16);
        z3.Store(z + 24);
    }
}
