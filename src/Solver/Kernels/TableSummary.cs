using System.Numerics;
using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Kernels;

/// <summary>What one pass over a table of finite or +∞ energies finds.</summary>
/// <param name="Min">The least entry.</param>
/// <param name="Max">The greatest entry.</param>
/// <param name="FiniteMax">The greatest finite entry, or −∞ if there is none.</param>
/// <param name="Negatives">The number of entries below 0.</param>
internal readonly record struct TableSummary(double Min, double Max, double FiniteMax, long Negatives)
{
    public static TableSummary Of(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> blocks = MemoryMarshal.Cast<double, Vector<double>>(values);
        var infinity = new Vector<double>(double.PositiveInfinity);
        Vector<double> mins = infinity;
        Vector<double> maxes = -infinity;
        Vector<double> finiteMaxes = -infinity;
        Vector<long> counts = Vector<long>.Zero;
        foreach (Vector<double> block in blocks)
        {
            mins = Vector.MinNative(mins, block);
            maxes = Vector.MaxNative(maxes, block);
            finiteMaxes = Vector.MaxNative(finiteMaxes, Vector.ConditionalSelect(Vector.LessThan(block, infinity), block, -infinity));
            counts -= Vector.LessThan(block, Vector<double>.Zero);
        }

        double min = Lanes.Least(mins);
        double max = Lanes.Greatest(maxes);
        double finiteMax = Lanes.Greatest(finiteMaxes);
        long negatives = Vector.Sum(counts);
        foreach (double value in values[(blocks.Length * Vector<double>.Count)..])
        {
            min = double.MinNative(min, value);
            max = double.MaxNative(max, value);
            finiteMax = double.IsFinite(value) ? double.MaxNative(finiteMax, value) : finiteMax;
            negatives += value < 0 ? 1 : 0;
        }

        return new TableSummary(min, max, finiteMax, negatives);
    }
}
