using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Kernels;

/// <summary>The min-plus product of a row-major table with a negated vector, in either direction.</summary>
/// <remarks>
/// No difference may be NaN, which makes the one-instruction MinNative safe. Min does not round and is idempotent, so
/// a row's last vector may overlap the one before, and the result is the same at every vector width.
/// </remarks>
internal static class MinPlus
{
    /// <summary>result[a] = min over b of (table[a, b] − shift[b]).</summary>
    public static void AlongRows<T>(ReadOnlySpan<T> table, ReadOnlySpan<T> shift, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T row = ref Start(table, shift, result);
        ref T subtracted = ref MemoryMarshal.GetReference(shift);
        nuint width = (nuint)Vector<T>.Count;
        nuint columns = (nuint)shift.Length;
        if (columns < width)
        {
            NarrowRows(table, shift, result);
            return;
        }

        nuint last = columns - width;
        Vector<T> lastShift = Vector.LoadUnsafe(ref subtracted, last);
        int a = 0;
        for (; a + 4 <= result.Length; a += 4, row = ref Unsafe.Add(ref row, 4 * columns))
        {
            ref T row1 = ref Unsafe.Add(ref row, columns);
            ref T row2 = ref Unsafe.Add(ref row1, columns);
            ref T row3 = ref Unsafe.Add(ref row2, columns);
            Vector<T> min0 = Vector.LoadUnsafe(ref row, last) - lastShift;
            Vector<T> min1 = Vector.LoadUnsafe(ref row1, last) - lastShift;
            Vector<T> min2 = Vector.LoadUnsafe(ref row2, last) - lastShift;
            Vector<T> min3 = Vector.LoadUnsafe(ref row3, last) - lastShift;
            for (nuint b = 0; b < last; b += width)
            {
                Vector<T> s = Vector.LoadUnsafe(ref subtracted, b);
                min0 = Vector.MinNative(min0, Vector.LoadUnsafe(ref row, b) - s);
                min1 = Vector.MinNative(min1, Vector.LoadUnsafe(ref row1, b) - s);
                min2 = Vector.MinNative(min2, Vector.LoadUnsafe(ref row2, b) - s);
                min3 = Vector.MinNative(min3, Vector.LoadUnsafe(ref row3, b) - s);
            }

            Lanes.StoreLeast(min0, min1, min2, min3, result.Slice(a, 4));
        }

        for (; a < result.Length; a++, row = ref Unsafe.Add(ref row, columns))
        {
            Vector<T> min = Vector.LoadUnsafe(ref row, last) - lastShift;
            for (nuint b = 0; b < last; b += width)
            {
                min = Vector.MinNative(min, Vector.LoadUnsafe(ref row, b) - Vector.LoadUnsafe(ref subtracted, b));
            }

            result[a] = Lanes.Least(min);
        }
    }

    /// <summary>result[b] = min over a of (table[a, b] − shift[a]).</summary>
    public static void AlongColumns<T>(ReadOnlySpan<T> table, ReadOnlySpan<T> shift, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ref T first = ref Start(table, shift, result);
        ref T least = ref MemoryMarshal.GetReference(result);
        nuint width = (nuint)Vector<T>.Count;
        nuint columns = (nuint)result.Length;
        if (columns < width)
        {
            NarrowColumns(table, shift, result);
            return;
        }

        // The overlapping last vector stays in a register: reloading it from memory would stall on the store before it.
        nuint last = columns - width;
        var tail = new Vector<T>(T.PositiveInfinity);
        for (nuint b = 0; b < last; b += width)
        {
            tail.StoreUnsafe(ref least, b);
        }

        for (int a = 0; a < shift.Length; a += 4)
        {
            // Past the end, the last row is simply taken again.
            int a1 = Math.Min(a + 1, shift.Length - 1);
            int a2 = Math.Min(a + 2, shift.Length - 1);
            int a3 = Math.Min(a + 3, shift.Length - 1);
            ref T row0 = ref Unsafe.Add(ref first, (nuint)a * columns);
            ref T row1 = ref Unsafe.Add(ref first, (nuint)a1 * columns);
            ref T row2 = ref Unsafe.Add(ref first, (nuint)a2 * columns);
            ref T row3 = ref Unsafe.Add(ref first, (nuint)a3 * columns);
            Vector<T> s0 = new(shift[a]), s1 = new(shift[a1]), s2 = new(shift[a2]), s3 = new(shift[a3]);
            for (nuint b = 0; b < last; b += width)
            {
                Vector<T> upper = Vector.MinNative(Vector.LoadUnsafe(ref row0, b) - s0, Vector.LoadUnsafe(ref row1, b) - s1);
                Vector<T> lower = Vector.MinNative(Vector.LoadUnsafe(ref row2, b) - s2, Vector.LoadUnsafe(ref row3, b) - s3);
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
    private static ref T Start<T>(ReadOnlySpan<T> table, ReadOnlySpan<T> shift, Span<T> result) =>
        ref MemoryMarshal.GetReference(table[..(shift.Length * result.Length)]);

    private static void NarrowRows<T>(ReadOnlySpan<T> table, ReadOnlySpan<T> shift, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int a = 0, at = 0; a < result.Length; a++)
        {
            T min = T.PositiveInfinity;
            foreach (T s in shift)
            {
                min = T.MinNative(min, table[at++] - s);
            }

            result[a] = min;
        }
    }

    private static void NarrowColumns<T>(ReadOnlySpan<T> table, ReadOnlySpan<T> shift, Span<T> result)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        for (int b = 0; b < result.Length; b++)
        {
            T min = T.PositiveInfinity;
            for (int a = 0, at = b; a < shift.Length; a++, at += result.Length)
            {
                min = T.MinNative(min, table[at] - shift[a]);
            }

            result[b] = min;
        }
    }
}
