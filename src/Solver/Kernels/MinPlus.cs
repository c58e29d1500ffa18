using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SidechainLR.Solver.Kernels;

/// <summary>The min-plus product of a row-major table with a negated vector, in either direction.</summary>
/// <remarks>
/// No difference may be NaN, which makes the one-instruction MinNative safe. Min does not round and is idempotent, so
/// a row's last vector may overlap the one before, and the result is the same at every vector width.
/// </remarks>
internal static class MinPlus
{
    /// <summary>result[a] = min over b of (table[a, b] − shift[b]).</summary>
    public static void AlongRows(ReadOnlySpan<double> table, ReadOnlySpan<double> shift, Span<double> result)
    {
        ref double row = ref Start(table, shift, result);
        ref double subtracted = ref MemoryMarshal.GetReference(shift);
        nuint width = (nuint)Vector<double>.Count, columns = (nuint)shift.Length;
        if (columns < width)
        {
            NarrowRows(table, shift, result);
            return;
        }

        nuint last = columns - width;
        Vector<double> lastShift = Vector.LoadUnsafe(ref subtracted, last);
        int a = 0;
        for (; a + 4 <= result.Length; a += 4, row = ref Unsafe.Add(ref row, 4 * columns))
        {
            ref double row1 = ref Unsafe.Add(ref row, columns);
            ref double row2 = ref Unsafe.Add(ref row1, columns);
            ref double row3 = ref Unsafe.Add(ref row2, columns);
            Vector<double> min0 = Vector.LoadUnsafe(ref row, last) - lastShift;
            Vector<double> min1 = Vector.LoadUnsafe(ref row1, last) - lastShift;
            Vector<double> min2 = Vector.LoadUnsafe(ref row2, last) - lastShift;
            Vector<double> min3 = Vector.LoadUnsafe(ref row3, last) - lastShift;
            for (nuint b = 0; b < last; b += width)
            {
                Vector<double> s = Vector.LoadUnsafe(ref subtracted, b);
                min0 = Vector.MinNative(min0, Vector.LoadUnsafe(ref row, b) - s);
                min1 = Vector.MinNative(min1, Vector.LoadUnsafe(ref row1, b) - s);
                min2 = Vector.MinNative(min2, Vector.LoadUnsafe(ref row2, b) - s);
                min3 = Vector.MinNative(min3, Vector.LoadUnsafe(ref row3, b) - s);
            }

            StoreLeastLanes(min0, min1, min2, min3, result.Slice(a, 4));
        }

        for (; a < result.Length; a++, row = ref Unsafe.Add(ref row, columns))
        {
            Vector<double> min = Vector.LoadUnsafe(ref row, last) - lastShift;
            for (nuint b = 0; b < last; b += width)
            {
                min = Vector.MinNative(min, Vector.LoadUnsafe(ref row, b) - Vector.LoadUnsafe(ref subtracted, b));
            }

            result[a] = Lanes.Least(min);
        }
    }

    /// <summary>result[b] = min over a of (table[a, b] − shift[a]).</summary>
    public static void AlongColumns(ReadOnlySpan<double> table, ReadOnlySpan<double> shift, Span<double> result)
    {
        ref double first = ref Start(table, shift, result);
        ref double least = ref MemoryMarshal.GetReference(result);
        nuint width = (nuint)Vector<double>.Count, columns = (nuint)result.Length;
        if (columns < width)
        {
            NarrowColumns(table, shift, result);
            return;
        }

        // The overlapping last vector stays in a register: reloading it from memory would stall on the store before it.
        nuint last = columns - width;
        var tail = new Vector<double>(double.PositiveInfinity);
        for (nuint b = 0; b < last; b += width)
        {
            tail.StoreUnsafe(ref least, b);
        }

        for (int a = 0; a < shift.Length; a += 4)
        {
            // Past the end, the last row is simply taken again.
            int a1 = Math.Min(a + 1, shift.Length - 1), a2 = Math.Min(a + 2, shift.Length - 1), a3 = Math.Min(a + 3, shift.Length - 1);
            ref double row0 = ref Unsafe.Add(ref first, (nuint)a * columns);
            ref double row1 = ref Unsafe.Add(ref first, (nuint)a1 * columns);
            ref double row2 = ref Unsafe.Add(ref first, (nuint)a2 * columns);
            ref double row3 = ref Unsafe.Add(ref first, (nuint)a3 * columns);
            Vector<double> s0 = new(shift[a]), s1 = new(shift[a1]), s2 = new(shift[a2]), s3 = new(shift[a3]);
            for (nuint b = 0; b < last; b += width)
            {
                Vector<double> upper = Vector.MinNative(Vector.LoadUnsafe(ref row0, b) - s0, Vector.LoadUnsafe(ref row1, b) - s1);
                Vector<double> lower = Vector.MinNative(Vector.LoadUnsafe(ref row2, b) - s2, Vector.LoadUnsafe(ref row3, b) - s3);
                Vector.MinNative(Vector.MinNative(upper, lower), Vector.LoadUnsafe(ref least, b)).StoreUnsafe(ref least, b);
            }

            tail = Vector.MinNative(tail, Vector.MinNative(
                Vector.MinNative(Vector.LoadUnsafe(ref row0, last) - s0, Vector.LoadUnsafe(ref row1, last) - s1),
                Vector.MinNative(Vector.LoadUnsafe(ref row2, last) - s2, Vector.LoadUnsafe(ref row3, last) - s3)));
        }

        tail.StoreUnsafe(ref least, last);
    }

    // The one range check that the unchecked loads rely on.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Start(ReadOnlySpan<double> table, ReadOnlySpan<double> shift, Span<double> result) =>
        ref MemoryMarshal.GetReference(table[..(shift.Length * result.Length)]);

    private static void NarrowRows(ReadOnlySpan<double> table, ReadOnlySpan<double> shift, Span<double> result)
    {
        for (int a = 0, at = 0; a < result.Length; a++)
        {
            double min = double.PositiveInfinity;
            foreach (double s in shift)
            {
                min = double.MinNative(min, table[at++] - s);
            }

            result[a] = min;
        }
    }

    private static void NarrowColumns(ReadOnlySpan<double> table, ReadOnlySpan<double> shift, Span<double> result)
    {
        for (int b = 0; b < result.Length; b++)
        {
            double min = double.PositiveInfinity;
            for (int a = 0, at = b; a < shift.Length; a++, at += result.Length)
            {
                min = double.MinNative(min, table[at] - shift[a]);
            }

            result[b] = min;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreLeastLanes(Vector<double> v0, Vector<double> v1, Vector<double> v2, Vector<double> v3, Span<double> four)
    {
        if (Avx.IsSupported && Vector<double>.Count == 4)
        {
            // A 4 × 4 transpose, with the minima taken on the way.
            Vector256<double> a = v0.AsVector256(), b = v1.AsVector256(), c = v2.AsVector256(), d = v3.AsVector256();
            Vector256<double> ab = Avx.Min(Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
            Vector256<double> cd = Avx.Min(Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
            Avx.Min(Avx.Permute2x128(ab, cd, 0x20), Avx.Permute2x128(ab, cd, 0x31)).CopyTo(four);
        }
        else
        {
            (four[0], four[1], four[2], four[3]) = (Lanes.Least(v0), Lanes.Least(v1), Lanes.Least(v2), Lanes.Least(v3));
        }
    }
}
