using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>Repeats the move that a lumped problem and its triangles made over some sweeps, and takes that back if it overshot.</summary>
internal sealed class LumpedMomentum
{
    /// <summary>Far beyond any useful multiplier, in the terms' unit. It keeps repeated moves from ever overflowing.</summary>
    private const float Largest = 1024;

    private readonly GroupTable[] _present;
    private readonly GroupTable[] _before;
    private readonly WorkBudget _budget;
    private readonly long _entries;
    private double _boundBefore;

    /// <summary>Remembers the tables as they are, and their bound.</summary>
    public LumpedMomentum(GroupTable[] present, double bound, TableStack tables, WorkBudget budget)
    {
        _present = present;
        _before = Array.ConvertAll(present, table => GroupTable.Take(table.Rows, table.Columns, tables));
        _budget = budget;
        _entries = present.Sum(table => (long)table.Values.Length);
        _boundBefore = bound;
        Copy(_present, _before);
    }

    /// <summary>Goes back to the remembered tables if the bound has fallen since, and returns whether it did.</summary>
    public bool UndoIfWorse(double bound)
    {
        bool worse = bound < _boundBefore;
        if (worse)
        {
            Copy(_before, _present);
        }

        return worse;
    }

    /// <summary>Remembers the tables and their bound, and then adds the move since the last time.</summary>
    public void Extrapolate(double bound)
    {
        _boundBefore = bound;
        _budget.ForEach(_present.Length, _entries, k => PaddedFloats.Extrapolate(_present[k].Values, _before[k].Values, Largest));
    }

    private void Copy(GroupTable[] from, GroupTable[] to) =>
        _budget.ForEach(from.Length, _entries, k => from[k].Values.CopyTo(to[k].Values));
}
