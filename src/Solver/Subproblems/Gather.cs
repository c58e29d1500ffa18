using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Subproblems;

/// <summary>Copies the entries of kept rotamers. Kept indices ascend, so the copy may be made in place; null keeps all.</summary>
internal static class Gather
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Values<T>(ReadOnlySpan<T> source, int[]? kept, Span<T> destination)
    {
        if (kept is null)
        {
            source.CopyTo(destination);
            return;
        }

        // The last index is the greatest, so one range check serves all.
        ref T from = ref MemoryMarshal.GetReference(source[..(kept[^1] + 1)]);
        destination = destination[..kept.Length];
        for (int k = 0; k < kept.Length; k++)
        {
            destination[k] = Unsafe.Add(ref from, (uint)kept[k]);
        }
    }

    /// <summary>destination[a, b] = source[rows[a], columns[b]], for indices in any order. Not in place.</summary>
    public static void Reordered<T>(ReadOnlySpan<T> source, int width, int[] rows, int[] columns, Span<T> destination)
    {
        for (int a = 0; a < rows.Length; a++)
        {
            ReadOnlySpan<T> from = source.Slice(rows[a] * width, width);
            Span<T> to = destination.Slice(a * columns.Length, columns.Length);
            for (int b = 0; b < columns.Length; b++)
            {
                to[b] = from[columns[b]];
            }
        }
    }

    public static void Table<T>(ReadOnlySpan<T> source, int columns, int[]? keptRows, int[]? keptColumns, Span<T> destination)
    {
        int rows = keptRows?.Length ?? source.Length / columns;
        int width = keptColumns?.Length ?? columns;
        for (int a = 0; a < rows; a++)
        {
            Values(source.Slice((keptRows?[a] ?? a) * columns, columns), keptColumns, destination.Slice(a * width, width));
        }
    }
}
