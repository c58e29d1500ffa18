using System.Numerics;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Kernels;

/// <summary>Finds the part of a table that is not all zero: rotamers that cannot reach the other position have none.</summary>
internal static class NonZero
{
    /// <summary>The rows and the columns that hold an entry other than ±0.</summary>
    public static (int[] Rows, int[] Columns) RowsAndColumns(ReadOnlySpan<double> table, int width)
    {
        Span<long> inColumn = Scratch.Fit(stackalloc long[Scratch.Size], width);
        Span<long> inRow = Scratch.Fit(stackalloc long[Scratch.Size], table.Length / width);
        Span<Vector<long>> columnBlocks = MemoryMarshal.Cast<long, Vector<long>>(inColumn);
        inColumn.Clear();
        for (int a = 0; a < inRow.Length; a++)
        {
            ReadOnlySpan<long> row = MemoryMarshal.Cast<double, long>(table.Slice(a * width, width));
            ReadOnlySpan<Vector<long>> blocks = MemoryMarshal.Cast<long, Vector<long>>(row)[..columnBlocks.Length];
            Vector<long> bits = default;
            for (int block = 0; block < blocks.Length; block++)
            {
                bits |= blocks[block];
                columnBlocks[block] |= blocks[block];
            }

            inRow[a] = bits << 1 == default ? 0 : 1;
            for (int b = blocks.Length * Vector<long>.Count; b < width; b++)
            {
                inRow[a] |= row[b];
                inColumn[b] |= row[b];
            }
        }

        return (Marked(inRow), Marked(inColumn));
    }

    // Shifting drops the sign bit.
    private static int[] Marked(ReadOnlySpan<long> bits)
    {
        Span<int> marked = Scratch.Fit(stackalloc int[Scratch.Size], bits.Length);
        int count = 0;
        for (int index = 0; index < bits.Length; index++)
        {
            marked[count] = index;
            count += bits[index] << 1 == 0 ? 0 : 1;
        }

        return marked[..count].ToArray();
    }
}
