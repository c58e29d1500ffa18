using System.Numerics;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Kernels;

/// <summary>The pair part of the paper's subproblem: x_uv = 1 exactly where the reduced pair energy is negative.</summary>
internal static class NegativePairs
{
    /// <summary>
    /// With c[a, b] = table[a, b] − rowShift[a] − columnShift[b], returns Σ min(0, c), and counts the negative entries of
    /// each row and each column.
    /// </summary>
    public static double Sum(
        ReadOnlySpan<double> table,
        ReadOnlySpan<double> rowShift,
        ReadOnlySpan<double> columnShift,
        Span<double> rowCounts,
        Span<double> columnCounts)
    {
        ReadOnlySpan<Vector<double>> shifts = MemoryMarshal.Cast<double, Vector<double>>(columnShift);
        Span<Vector<double>> counts = MemoryMarshal.Cast<double, Vector<double>>(columnCounts)[..shifts.Length];
        columnCounts.Clear();
        Vector<double> sums = Vector<double>.Zero;
        double sum = 0;
        for (int a = 0; a < rowShift.Length; a++)
        {
            ReadOnlySpan<double> row = table.Slice(a * columnShift.Length, columnShift.Length);
            ReadOnlySpan<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(row)[..shifts.Length];
            Vector<double> shift = new(rowShift[a]);
            Vector<double> inRow = Vector<double>.Zero;
            Vector<double> rowSums = Vector<double>.Zero;
            for (int block = 0; block < blocks.Length; block++)
            {
                Vector<double> reduced = blocks[block] - shift - shifts[block];
                Vector<double> negative = Vector.LessThan<double>(reduced, Vector<double>.Zero);
                rowSums += reduced & negative;
                inRow += Vector<double>.One & negative;
                counts[block] += Vector<double>.One & negative;
            }

            sums += rowSums;
            double count = Vector.Sum(inRow);
            for (int b = shifts.Length * Vector<double>.Count; b < row.Length; b++)
            {
                double reduced = row[b] - rowShift[a] - columnShift[b];
                if (reduced < 0)
                {
                    sum += reduced;
                    count++;
                    columnCounts[b]++;
                }
            }

            rowCounts[a] = count;
        }

        return sum + Vector.Sum(sums);
    }
}
