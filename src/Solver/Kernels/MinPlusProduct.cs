using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SidechainLR.Solver.Kernels;

/// <summary>Min-plus products of small row-major matrices of finite floats, whose sides are multiples of <see cref="Width"/>.</summary>
internal static class MinPlusProduct
{
    public const int Width = 8;

    /// <summary>result[a, b] = min over c &lt; inner of (left[a, c] + right[c, b]).</summary>
    /// <param name="left">Entry (a, c) is at a · steps.Row + c · steps.Inner, so it may be stored either way round.</param>
    /// <param name="steps">The strides of <paramref name="left"/>.</param>
    /// <param name="right">Has <paramref name="columns"/> columns.</param>
    /// <param name="inner">At least 1.</param>
    /// <param name="columns">The columns of the result.</param>
    /// <param name="result">Its length gives the rows.</param>
    public static void Multiply(
        ReadOnlySpan<float> left, (int Row, int Inner) steps, ReadOnlySpan<float> right, int inner, int columns, Span<float> result)
    {
        int rows = result.Length / columns;
        ref float x = ref MemoryMarshal.GetReference(left[..(((rows - 1) * steps.Row) + ((inner - 1) * steps.Inner) + 1)]);
        ref float y = ref MemoryMarshal.GetReference(right[..(inner * columns)]);
        ref float to = ref MemoryMarshal.GetReference(result);
        for (int a = 0; a < rows; a += 4)
        {
            ref float xRows = ref Unsafe.Add(ref x, a * steps.Row);
            ref float toRows = ref Unsafe.Add(ref to, a * columns);
            int b = 0;
            for (; b + (2 * Width) <= columns; b += 2 * Width)
            {
                FourBySixteen(ref xRows, steps.Row, steps.Inner, ref Unsafe.Add(ref y, b), inner, columns, ref Unsafe.Add(ref toRows, b));
            }

            if (b < columns)
            {
                FourByEight(ref xRows, steps.Row, steps.Inner, ref Unsafe.Add(ref y, b), inner, columns, ref Unsafe.Add(ref toRows, b));
            }
        }
    }

    /// <summary>result[b, a] = table[a, b].</summary>
    public static void Transpose(ReadOnlySpan<float> table, int columns, Span<float> result)
    {
        int rows = table.Length / columns;
        ref float from = ref MemoryMarshal.GetReference(table);
        ref float to = ref MemoryMarshal.GetReference(result[..table.Length]);
        for (int a = 0; a < rows; a += 4)
        {
            for (int b = 0; b < columns; b += Width)
            {
                TransposeFourByEight(ref Unsafe.Add(ref from, (a * columns) + b), columns, ref Unsafe.Add(ref to, (b * rows) + a), rows);
            }
        }
    }

    private static void FourBySixteen(ref float x, nint rowStep, nint innerStep, ref float y, int inner, nint columns, ref float to)
    {
        Vector256<float> m0, m1, m2, m3, n0, n1, n2, n3;
        m0 = m1 = m2 = m3 = n0 = n1 = n2 = n3 = Vector256.Create(float.PositiveInfinity);
        ref float x1 = ref Unsafe.Add(ref x, rowStep);
        ref float x2 = ref Unsafe.Add(ref x1, rowStep);
        ref float x3 = ref Unsafe.Add(ref x2, rowStep);
        for (nint atX = 0, atY = 0; inner > 0; inner--, atX += innerStep, atY += columns)
        {
            Vector256<float> low = Load(ref y, atY);
            Vector256<float> high = Load(ref y, atY + Width);
            Vector256<float> entry = Vector256.Create(Unsafe.Add(ref x, atX));
            m0 = Vector256.MinNative(m0, entry + low);
            n0 = Vector256.MinNative(n0, entry + high);
            entry = Vector256.Create(Unsafe.Add(ref x1, atX));
            m1 = Vector256.MinNative(m1, entry + low);
            n1 = Vector256.MinNative(n1, entry + high);
            entry = Vector256.Create(Unsafe.Add(ref x2, atX));
            m2 = Vector256.MinNative(m2, entry + low);
            n2 = Vector256.MinNative(n2, entry + high);
            entry = Vector256.Create(Unsafe.Add(ref x3, atX));
            m3 = Vector256.MinNative(m3, entry + low);
            n3 = Vector256.MinNative(n3, entry + high);
        }

        StoreRows(m0, m1, m2, m3, ref to, columns);
        StoreRows(n0, n1, n2, n3, ref Unsafe.Add(ref to, Width), columns);
    }

    private static void FourByEight(ref float x, nint rowStep, nint innerStep, ref float y, int inner, nint columns, ref float to)
    {
        Vector256<float> m0, m1, m2, m3;
        m0 = m1 = m2 = m3 = Vector256.Create(float.PositiveInfinity);
        ref float x1 = ref Unsafe.Add(ref x, rowStep);
        ref float x2 = ref Unsafe.Add(ref x1, rowStep);
        ref float x3 = ref Unsafe.Add(ref x2, rowStep);
        for (nint atX = 0, atY = 0; inner > 0; inner--, atX += innerStep, atY += columns)
        {
            Vector256<float> row = Load(ref y, atY);
            m0 = Vector256.MinNative(m0, Vector256.Create(Unsafe.Add(ref x, atX)) + row);
            m1 = Vector256.MinNative(m1, Vector256.Create(Unsafe.Add(ref x1, atX)) + row);
            m2 = Vector256.MinNative(m2, Vector256.Create(Unsafe.Add(ref x2, atX)) + row);
            m3 = Vector256.MinNative(m3, Vector256.Create(Unsafe.Add(ref x3, atX)) + row);
        }

        StoreRows(m0, m1, m2, m3, ref to, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeFourByEight(ref float from, nint columns, ref float to, nint rows)
    {
        if (!Avx.IsSupported)
        {
            for (int at = 0; at < 4 * Width; at++)
            {
                (int a, int b) = Math.DivRem(at, Width);
                Unsafe.Add(ref to, (b * rows) + a) = Unsafe.Add(ref from, (a * columns) + b);
            }

            return;
        }

        Vector256<float> r0 = Load(ref from, 0);
        Vector256<float> r1 = Load(ref from, columns);
        Vector256<float> r2 = Load(ref from, 2 * columns);
        Vector256<float> r3 = Load(ref from, 3 * columns);
        Vector256<double> low01 = Avx.UnpackLow(r0, r1).AsDouble();
        Vector256<double> low23 = Avx.UnpackLow(r2, r3).AsDouble();
        Vector256<double> high01 = Avx.UnpackHigh(r0, r1).AsDouble();
        Vector256<double> high23 = Avx.UnpackHigh(r2, r3).AsDouble();
        StoreHalves(Avx.UnpackLow(low01, low23), ref to, 0, rows);
        StoreHalves(Avx.UnpackHigh(low01, low23), ref to, 1, rows);
        StoreHalves(Avx.UnpackLow(high01, high23), ref to, 2, rows);
        StoreHalves(Avx.UnpackHigh(high01, high23), ref to, 3, rows);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreHalves(Vector256<double> halves, ref float to, nint row, nint step)
    {
        halves.GetLower().AsSingle().StoreUnsafe(ref to, (nuint)(row * step));
        halves.GetUpper().AsSingle().StoreUnsafe(ref to, (nuint)((row + 4) * step));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Load(ref float from, nint at) => Vector256.LoadUnsafe(ref from, (nuint)at);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreRows(
        Vector256<float> r0, Vector256<float> r1, Vector256<float> r2, Vector256<float> r3, ref float to, nint step)
    {
        r0.StoreUnsafe(ref to);
        r1.StoreUnsafe(ref to, (nuint)step);
        r2.StoreUnsafe(ref to, (nuint)(2 * step));
        r3.StoreUnsafe(ref to, (nuint)(3 * step));
    }
}
