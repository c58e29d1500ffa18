using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Pruning;

/// <summary>Removes positions by minimising over their rotamers, and tables that couple nothing. Energies must be finite.</summary>
internal static class Folding
{
    /// <summary>Beyond this many rotamer triples, a position between two neighbours waits until pruning has shrunk them.</summary>
    private const long MostTriples = 1 << 19;

    /// <summary>Folds every position that has one rotamer or at most two neighbours. The least energy stays the same.</summary>
    public static void FoldAll(Subproblem problem, TableStack tables, WorkBudget budget) => Fold(problem, tables, budget);

    /// <summary>Folds only the positions that have one rotamer, so that no assignment is lost.</summary>
    public static void FoldDecided(Subproblem problem, WorkBudget budget) => Fold(problem, null, budget);

    private static void Fold(Subproblem problem, TableStack? tables, WorkBudget budget)
    {
        problem.Compact(budget);
        DropOneSided(problem, budget);
        var pending = new Stack<Position>(problem.Positions);
        while (pending.TryPop(out Position? position))
        {
            if (position.Order < 0 || (position.Count > 1 && (tables is null || !TryFold(problem, position, tables, budget))))
            {
                continue;
            }

            if (position.Count == 1)
            {
                FoldDecided(problem, position);
            }

            position.Order = -1;
            foreach (Link link in position.Links)
            {
                Position neighbour = link.Other(position);
                neighbour.Links.Remove(link);
                neighbour.Disturbed = true;
                pending.Push(neighbour);
            }
        }

        problem.Positions.RemoveAll(position => position.Order < 0);
        problem.Reindex();
    }

    private static void FoldDecided(Subproblem problem, Position position)
    {
        problem.Constant += position.Self[0];
        problem.Folded = new FoldedPosition(position.Id, position.Rotamers[0], problem.Folded);
        foreach (Link link in position.Links)
        {
            link.AddSlice(link.Other(position), 0, link.Other(position).Self);
        }
    }

    private static bool TryFold(Subproblem problem, Position position, TableStack tables, WorkBudget budget)
    {
        switch (position.Links.Count)
        {
            case 0:
                problem.Constant += Elementwise.Min(position.Self);
                break;
            case 1:
                position.Links[0].Materialise(tables);
                FoldLeaf(position, position.Links[0]);
                break;
            case 2:
                long triples = (long)position.Links[0].Entries * position.Links[1].Other(position).Count;
                if (triples > MostTriples)
                {
                    return false;
                }

                budget.Spend(triples);
                FoldBetween(position, position.Links[0], position.Links[1], tables);
                break;
            default:
                return false;
        }

        problem.Folded = new FoldedPosition(position, problem.Folded);
        return true;
    }

    // E_uu += min_v (E_vv + E_uv)
    private static void FoldLeaf(Position position, Link link)
    {
        Position neighbour = link.Other(position);
        Span<double> negated = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        Span<double> least = Scratch.Fit(stackalloc double[Scratch.Size], neighbour.Count);
        Elementwise.Negate(position.Self, negated);
        link.MinTowards(neighbour, negated, least);
        Elementwise.Add(least, neighbour.Self);
    }

    // E_uw += min_v (E_vv + E_uv + E_vw). The link of u and w inherits their multipliers, so that r(u) and r(w) stay put.
    private static void FoldBetween(Position position, Link left, Link right, TableStack tables)
    {
        Link joint = LinkOf(left.Other(position), right.Other(position), tables);
        left.Materialise(tables);
        right.Materialise(tables);
        joint.Materialise(tables);
        (left, right) = joint.First == left.Other(position) ? (left, right) : (right, left);
        Span<double> negated = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        Span<double> least = Scratch.Fit(stackalloc double[Scratch.Size], joint.Second.Count);
        for (int u = 0; u < joint.First.Count; u++)
        {
            position.Self.CopyTo(negated);
            left.AddSlice(position, u, negated);
            Elementwise.Negate(negated, negated);
            right.MinTowards(joint.Second, negated, least);
            Elementwise.Add(least, joint.Table.Slice(u * least.Length, least.Length));
        }

        Elementwise.Add(left.Shift(joint.First), joint.Shift(joint.First));
        Elementwise.Add(right.Shift(joint.Second), joint.Shift(joint.Second));
    }

    private static Link LinkOf(Position first, Position second, TableStack tables)
    {
        foreach (Link existing in first.Links)
        {
            if (existing.Other(first) == second)
            {
                return existing;
            }
        }

        var link = Link.Allocate(first, second, tables);
        link.Table.Clear();
        link.ClearShifts();
        link.Attach();
        return link;
    }

    // A table whose rows are all alike, or whose columns are, is a self energy of one end.
    private static void DropOneSided(Subproblem problem, WorkBudget budget)
    {
        var ends = new Position?[problem.Links.Count];
        budget.ForEach(ends.Length, problem.PassWork / 8, k => ends[k] = OnlySide(problem.Links[k]));
        for (int k = 0; k < ends.Length; k++)
        {
            if (ends[k] is { } end)
            {
                problem.Links[k].AddSlice(end, 0, end.Self);
                problem.Links[k].Detach();
                end.Disturbed = true;
            }
        }
    }

    private static Position? OnlySide(Link link)
    {
        if (link.FloatTable is not null)
        {
            return null;
        }

        ReadOnlySpan<double> table = link.Table;
        int columns = link.Second.Count;
        return table[columns..].SequenceEqual(table[..^columns]) ? link.Second : ColumnsAlike(table, columns) ? link.First : null;
    }

    private static bool ColumnsAlike(ReadOnlySpan<double> table, int columns)
    {
        for (int row = 0; row < table.Length; row += columns)
        {
            for (int at = row + 1; at < row + columns; at++)
            {
                if (table[at] != table[row])
                {
                    return false;
                }
            }
        }

        return true;
    }
}
