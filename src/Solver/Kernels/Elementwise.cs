using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Kernels;

/// <summary>Loops over one value per rotamer. Nothing is fused or reordered, so every vector width gives the same result.</summary>
internal static class Elementwise
{
    /// <summary>sum[v] += term[v].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(ReadOnlySpan<double> term, Span<double> sum)
    {
        ref double from = ref MemoryMarshal.GetReference(term[..sum.Length]);
        ref double to = ref MemoryMarshal.GetReference(sum);
        nint v = 0;
        for (; v <= sum.Length - Vector<double>.Count; v += Vector<double>.Count)
        {
            (Vector.LoadUnsafe(ref to, (nuint)v) + Vector.LoadUnsafe(ref from, (nuint)v)).StoreUnsafe(ref to, (nuint)v);
        }

        for (; v < sum.Length; v++)
        {
            Unsafe.Add(ref to, v) += Unsafe.Add(ref from, v);
        }
    }

    /// <summary>result[v] = start[v] + factor · (term[v] − origin). The result may be <paramref name="start"/> itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ReadOnlySpan<double> start, double factor, ReadOnlySpan<double> term, double origin, Span<double> result)
    {
        ref double left = ref MemoryMarshal.GetReference(start[..result.Length]);
        ref double right = ref MemoryMarshal.GetReference(term[..result.Length]);
        ref double to = ref MemoryMarshal.GetReference(result);
        Vector<double> factors = new(factor);
        Vector<double> origins = new(origin);
        nint v = 0;
        for (; v <= result.Length - Vector<double>.Count; v += Vector<double>.Count)
        {
            Vector<double> scaled = factors * (Vector.LoadUnsafe(ref right, (nuint)v) - origins);
            (Vector.LoadUnsafe(ref left, (nuint)v) + scaled).StoreUnsafe(ref to, (nuint)v);
        }

        for (; v < result.Length; v++)
        {
            Unsafe.Add(ref to, v) = Unsafe.Add(ref left, v) + (factor * (Unsafe.Add(ref right, v) - origin));
        }
    }

    /// <summary>With x = values[v] − origin: values[v] = x + factor · (x − before[v]), and before[v] = x.</summary>
    public static void Extrapolate(Span<double> values, double origin, Span<double> before, double factor)
    {
        Span<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> earlier = MemoryMarshal.Cast<double, Vector<double>>(before)[..blocks.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            Vector<double> x = blocks[block] - new Vector<double>(origin);
            blocks[block] = x + (factor * (x - earlier[block]));
            earlier[block] = x;
        }

        for (int v = blocks.Length * Vector<double>.Count; v < values.Length; v++)
        {
            double x = values[v] - origin;
            values[v] = x + (factor * (x - before[v]));
            before[v] = x;
        }
    }

    /// <summary>result[v] = −values[v]. The result may be <paramref name="values"/> itself.</summary>
    public static void Negate(ReadOnlySpan<double> values, Span<double> result)
    {
        ReadOnlySpan<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<double>> negated = MemoryMarshal.Cast<double, Vector<double>>(result)[..blocks.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            negated[block] = -blocks[block];
        }

        for (int v = blocks.Length * Vector<double>.Count; v < values.Length; v++)
        {
            result[v] = -values[v];
        }
    }

    /// <summary>values[v] = min(values[v] − origin, ceiling).</summary>
    public static void ShiftAndClamp(Span<double> values, double origin, double ceiling)
    {
        Span<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (ref Vector<double> block in blocks)
        {
            block = Vector.MinNative(block - new Vector<double>(origin), new Vector<double>(ceiling));
        }

        foreach (ref double value in values[(blocks.Length * Vector<double>.Count)..])
        {
            value = double.MinNative(value - origin, ceiling);
        }
    }

    public static double Min(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        var lanes = new Vector<double>(double.PositiveInfinity);
        foreach (Vector<double> block in blocks)
        {
            lanes = Vector.MinNative(lanes, block);
        }

        double min = Lanes.Least(lanes);
        foreach (double value in values[(blocks.Length * Vector<double>.Count)..])
        {
            min = double.MinNative(min, value);
        }

        return min;
    }

    public static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> lanes = Vector<double>.Zero;
        foreach (Vector<double> block in blocks)
        {
            lanes = Vector.MaxNative(lanes, Vector.Abs(block));
        }

        double largest = Lanes.Greatest(lanes);
        foreach (double value in values[(blocks.Length * Vector<double>.Count)..])
        {
            largest = double.MaxNative(largest, Math.Abs(value));
        }

        return largest;
    }

    /// <summary>min over v of (values[v] − shift[v]); +∞ if there are none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LeastDifference(ReadOnlySpan<double> values, ReadOnlySpan<double> shift)
    {
        ref double left = ref MemoryMarshal.GetReference(values);
        ref double right = ref MemoryMarshal.GetReference(shift[..values.Length]);
        var lanes = new Vector<double>(double.PositiveInfinity);
        nint v = 0;
        for (; v <= values.Length - Vector<double>.Count; v += Vector<double>.Count)
        {
            lanes = Vector.MinNative(lanes, Vector.LoadUnsafe(ref left, (nuint)v) - Vector.LoadUnsafe(ref right, (nuint)v));
        }

        double least = Lanes.Least(lanes);
        for (; v < values.Length; v++)
        {
            least = double.MinNative(least, Unsafe.Add(ref left, v) - Unsafe.Add(ref right, v));
        }

        return least;
    }

    /// <summary>least[v] = min(least[v], values[v] − shift).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void LowerTo(ReadOnlySpan<double> values, double shift, Span<double> least)
    {
        ref double from = ref MemoryMarshal.GetReference(values[..least.Length]);
        ref double to = ref MemoryMarshal.GetReference(least);
        var shifts = new Vector<double>(shift);
        nint v = 0;
        for (; v <= least.Length - Vector<double>.Count; v += Vector<double>.Count)
        {
            Vector<double> shifted = Vector.LoadUnsafe(ref from, (nuint)v) - shifts;
            Vector.MinNative(Vector.LoadUnsafe(ref to, (nuint)v), shifted).StoreUnsafe(ref to, (nuint)v);
        }

        for (; v < least.Length; v++)
        {
            Unsafe.Add(ref to, v) = double.MinNative(Unsafe.Add(ref to, v), Unsafe.Add(ref from, v) - shift);
        }
    }

    /// <summary>result[v] = values[v] − share · |values[v]|, in double precision.</summary>
    public static void WidenAndLower(ReadOnlySpan<float> values, double share, Span<double> result)
    {
        ReadOnlySpan<Vector<float>> blocks = MemoryMarshal.Cast<float, Vector<float>>(values);
        Span<Vector<double>> halves = MemoryMarshal.Cast<double, Vector<double>>(result);
        for (int block = 0; block < blocks.Length; block++)
        {
            Vector.Widen(blocks[block], out Vector<double> low, out Vector<double> high);
            halves[2 * block] = low - (share * Vector.Abs(low));
            halves[(2 * block) + 1] = high - (share * Vector.Abs(high));
        }

        for (int v = blocks.Length * Vector<float>.Count; v < values.Length; v++)
        {
            result[v] = values[v] - (share * Math.Abs(values[v]));
        }
    }

    /// <summary>Indices in order of rising value.</summary>
    public static int[] Rank(ReadOnlySpan<double> values)
    {
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(values.ToArray(), order);
        return order;
    }

    /// <summary>The first index of the least value.</summary>
    public static int ArgMin(ReadOnlySpan<double> values)
    {
        double min = Min(values);
        int v = 0;
        while (values[v] != min)
        {
            v++;
        }

        return v;
    }
}
