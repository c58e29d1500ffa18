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
