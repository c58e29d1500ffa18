using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Solver.Kernels;

/// <summary>Loops over finite floats whose number is a multiple of <see cref="MinPlusProduct.Width"/>.</summary>
internal static class PaddedFloats
{
    /// <summary>result[a, b] = table[a, b] − multipliers[a, b] − rowShift[a] − columnShift[b].</summary>
    public static void Reduce(
        ReadOnlySpan<float> table,
        ReadOnlySpan<float> multipliers,
        ReadOnlySpan<float> rowShift,
        ReadOnlySpan<float> columnShift,
        Span<float> result)
    {
        int length = rowShift.Length * columnShift.Length;
        ref Vector256<float> entry = ref First(table[..length]);
        ref Vector256<float> multiplier = ref First(multipliers[..length]);
        ref Vector256<float> to = ref First(result[..length]);
        ReadOnlySpan<Vector256<float>> columns = MemoryMarshal.Cast<float, Vector256<float>>(columnShift);
        nint at = 0;
        foreach (float shift in rowShift)
        {
            var row = Vector256.Create(shift);
            foreach (Vector256<float> column in columns)
            {
                Unsafe.Add(ref to, at) = Unsafe.Add(ref entry, at) - Unsafe.Add(ref multiplier, at) - (row + column);
                at++;
            }
        }
    }

    /// <summary>
    /// With c = share · (own + others): the multipliers become c − own, the table changes by as much as they do, and own loses c.
    /// </summary>
    public static void HandBack(float share, ReadOnlySpan<float> others, Span<float> own, Span<float> multipliers, Span<float> table)
    {
        ref Vector256<float> other = ref First(others[..own.Length]);
        ref Vector256<float> multiplier = ref First(multipliers[..own.Length]);
        ref Vector256<float> entry = ref First(table[..own.Length]);
        Span<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(own);
        var shares = Vector256.Create(share);
        for (int at = 0; at < blocks.Length; at++)
        {
            Vector256<float> next = (shares * (blocks[at] + Unsafe.Add(ref other, at))) - blocks[at];
            Unsafe.Add(ref entry, at) += next - Unsafe.Add(ref multiplier, at);
            Unsafe.Add(ref multiplier, at) = next;
            blocks[at] = -next;
        }
    }

    /// <summary>sum[k] += factor · term[k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(float factor, ReadOnlySpan<float> term, Span<float> sum)
    {
        ref Vector256<float> from = ref First(term[..sum.Length]);
        Span<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(sum);
        for (int at = 0; at < blocks.Length; at++)
        {
            blocks[at] += factor * Unsafe.Add(ref from, at);
        }
    }

    /// <summary>sum[k] += factor · term[k], in double precision.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<float> term, Span<double> sum)
    {
        ReadOnlySpan<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(term);
        Span<Vector256<double>> halves = MemoryMarshal.Cast<double, Vector256<double>>(sum[..term.Length]);
        for (int at = 0; at < blocks.Length; at++)
        {
            halves[2 * at] += factor * Vector256.WidenLower(blocks[at]);
            halves[(2 * at) + 1] += factor * Vector256.WidenUpper(blocks[at]);
        }
    }

    /// <summary>With x = values[k]: values[k] = x + (x − before[k]), kept within ±largest, and before[k] = x.</summary>
    public static void Extrapolate(Span<float> values, Span<float> before, float largest)
    {
        Span<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(values);
        Span<Vector256<float>> earlier = MemoryMarshal.Cast<float, Vector256<float>>(before)[..blocks.Length];
        for (int at = 0; at < blocks.Length; at++)
        {
            Vector256<float> x = blocks[at];
            blocks[at] = Vector256.ClampNative(x + (x - earlier[at]), Vector256.Create(-largest), Vector256.Create(largest));
            earlier[at] = x;
        }
    }

    /// <summary>min over k of (one[k] + other[k]).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float LeastSum(ReadOnlySpan<float> one, ReadOnlySpan<float> other)
    {
        ref Vector256<float> added = ref First(other[..one.Length]);
        ReadOnlySpan<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(one);
        var least = Vector256.Create(float.PositiveInfinity);
        for (int at = 0; at < blocks.Length; at++)
        {
            least = Vector256.MinNative(least, blocks[at] + Unsafe.Add(ref added, at));
        }

        Vector128<float> half = Vector128.MinNative(least.GetLower(), least.GetUpper());
        return float.MinNative(float.MinNative(half[0], half[1]), float.MinNative(half[2], half[3]));
    }

    /// <summary>Σ |one[k] − other[k]|, summed in a fixed order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Distance(ReadOnlySpan<float> one, ReadOnlySpan<float> other)
    {
        ref Vector256<float> subtracted = ref First(other[..one.Length]);
        ReadOnlySpan<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(one);
        Vector256<float> sums = Vector256<float>.Zero;
        for (int at = 0; at < blocks.Length; at++)
        {
            sums += Vector256.Abs(blocks[at] - Unsafe.Add(ref subtracted, at));
        }

        Vector128<float> half = sums.GetLower() + sums.GetUpper();
        return half[0] + half[1] + (half[2] + half[3]);
    }

    /// <summary>result[k] = min(factor · (values[k] − origin), 1).</summary>
    public static void Narrow(ReadOnlySpan<double> values, double origin, double factor, Span<float> result)
    {
        ReadOnlySpan<Vector256<double>> halves = MemoryMarshal.Cast<double, Vector256<double>>(values);
        Span<Vector256<float>> blocks = MemoryMarshal.Cast<float, Vector256<float>>(result);
        var origins = Vector256.Create(origin);
        for (int at = 0; at < blocks.Length; at++)
        {
            Vector256<float> narrow = Vector256.Narrow(factor * (halves[2 * at] - origins), factor * (halves[(2 * at) + 1] - origins));
            blocks[at] = Vector256.MinNative(narrow, Vector256<float>.One);
        }
    }

    public static float LargestMagnitude(ReadOnlySpan<float> values)
    {
        Vector256<float> largest = Vector256<float>.Zero;
        foreach (Vector256<float> block in MemoryMarshal.Cast<float, Vector256<float>>(values))
        {
            largest = Vector256.MaxNative(largest, Vector256.Abs(block));
        }

        Vector128<float> half = Vector128.MaxNative(largest.GetLower(), largest.GetUpper());
        return float.MaxNative(float.MaxNative(half[0], half[1]), float.MaxNative(half[2], half[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Vector256<float> First(ReadOnlySpan<float> values) =>
        ref Unsafe.As<float, Vector256<float>>(ref MemoryMarshal.GetReference(values));
}
