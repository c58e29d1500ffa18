using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Kernels;

/// <summary>Min-plus loops that read only the listed rows of a row-major table, since after a first pruning most rows are dead.</summary>
/// <remarks>As in <see cref="MinPlus"/>, no difference may be NaN, and a row's last vector may overlap the one before.</remarks>
internal static class RowSubset
{
    /// <summary>The indices at which <paramref name="dead"/> is false, ascending. There must be room for all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<int> Living(ReadOnlySpan<bool> dead, Span<int> room)
    {
        int count = 0;
        for (int v = 0; v < dead.Length; v++)
        {
            room[count] = v;
            count += dead[v] ? 0 : 1;
        }

        return room[..count];
    }

    /// <summary>sum[a] += min over b of (table[a, b] − shift[b]), for each listed a.</summary>
    public static void AddRowMinima(ReadOnlySpan<double> table, ReadOnlySpan<int> rows, ReadOnlySpan<double> shift, Span<double> sum)
    {
        int columns = shift.Length;
        if (columns < Vector<double>.Count)
        {
            foreach (int a in rows)
            {
                sum[a] += Elementwise.LeastDifference(table.Slice(a * columns, columns), shift);
            }

            return;
        }

        ref double subtracted = ref MemoryMarshal.GetReference(shift);
        nuint last = (nuint)(columns - Vector<double>.Count);
        Vector<double> lastShift = Vector.LoadUnsafe(ref subtracted, last);
        for (int k = 0; k < rows.Length; k += 2)
        {
            // Past the end, the last row is simply taken again.
            int a0 = rows[k];
            int a1 = rows[Math.Min(k + 1, rows.Length - 1)];
            ref double row0 = ref Row(table, a0, columns);
            ref double row1 = ref Row(table, a1, columns);
            Vector<double> min0 = Vector.LoadUnsafe(ref row0, last) - lastShift;
            Vector<double> min1 = Vector.LoadUnsafe(ref row1, last) - lastShift;
            for (nuint b = 0; b < last; b += (nuint)Vector<double>.Count)
            {
                Vector<double> s = Vector.LoadUnsafe(ref subtracted, b);
                min0 = Vector.MinNative(min0, Vector.LoadUnsafe(ref row0, b) - s);
                min1 = Vector.MinNative(min1, Vector.LoadUnsafe(ref row1, b) - s);
            }

            double second = sum[a1] + Lanes.Least(min1);
            sum[a0] += Lanes.Least(min0);
            sum[a1] = second;
        }
    }

    /// <summary>least[b] = min over the listed a, at least one, of (table[a, b] − min(table[a, column], ceiling)).</summary>
    public static void MinAboveColumn(ReadOnlySpan<double> table, ReadOnlySpan<int> rows, int column, double ceiling, Span<double> least)
    {
        int columns = least.Length;
        least.Fill(double.PositiveInfinity);
        if (columns < Vector<double>.Count)
        {
            foreach (int a in rows)
            {
                ReadOnlySpan<double> row = table.Slice(a * columns, columns);
                Elementwise.LowerTo(row, double.MinNative(row[column], ceiling), least);
            }

            return;
        }

        ref double to = ref MemoryMarshal.GetReference(least);
        nuint last = (nuint)(columns - Vector<double>.Count);
        var tail = new Vector<double>(double.PositiveInfinity);
        for (int k = 0; k < rows.Length; k += 2)
        {
            int a1 = rows[Math.Min(k + 1, rows.Length - 1)];
            ref double row0 = ref Row(table, rows[k], columns);
            ref double row1 = ref Row(table, a1, columns);
            var s0 = new Vector<double>(double.MinNative(table[(rows[k] * columns) + column], ceiling));
            var s1 = new Vector<double>(double.MinNative(table[(a1 * columns) + column], ceiling));
            for (nuint b = 0; b < last; b += (nuint)Vector<double>.Count)
            {
                Vector<double> both = Vector.MinNative(Vector.LoadUnsafe(ref row0, b) - s0, Vector.LoadUnsafe(ref row1, b) - s1);
                Vector.MinNative(both, Vector.LoadUnsafe(ref to, b)).StoreUnsafe(ref to, b);
            }

            Vector<double> ends = Vector.MinNative(Vector.LoadUnsafe(ref row0, last) - s0, Vector.LoadUnsafe(ref row1, last) - s1);
            tail = Vector.MinNative(tail, ends);
        }

        tail.StoreUnsafe(ref to, last);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref double Row(ReadOnlySpan<double> table, int row, int columns) =>
        ref MemoryMarshal.GetReference(table.Slice(row * columns, columns));
}
