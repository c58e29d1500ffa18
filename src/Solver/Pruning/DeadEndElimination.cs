using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Pruning;

/// <summary>
/// Goldstein's criterion: v is dead if, for some living t, gain = E_vv − E_tt + Σ_j min_u (E_uv − E_ut) is enough,
/// since putting t in place of v then lowers any assignment by at least the gain. Energies may be +∞.
/// </summary>
/// <param name="Challengers">How many rotamers are tried as t, in order of <see cref="Position.Reduced"/>.</param>
/// <param name="Needed">
/// The gain that kills, given the position and t. Null for 0, which keeps one optimum; otherwise the carried rotamers stay too.
/// </param>
internal sealed record DeadEndElimination(int Challengers, Func<Position, int, double>? Needed = null)
{
    /// <summary>Stands in for a forbidden energy of t, so that ∞ − ∞ never arises: above any sum of allowed energies.</summary>
    private const double Forbidden = 1e200;

    // Positions are judged in groups, against the rotamers that lived before the group, so that threads can share one.
    private const int SmallestGroup = 8;
    private const int MostGroups = 12;

    private static ReadOnlySpan<double> Ceilings => [Forbidden, double.NegativeInfinity];

    /// <summary>Marks rotamers dead at the disturbed positions, and returns how many. A position keeps at least one.</summary>
    public int Pass(Subproblem problem, WorkBudget budget)
    {
        int killed = 0;
        int count = problem.Positions.Count;
        int groups = Math.Clamp((count + SmallestGroup - 1) / SmallestGroup, 1, MostGroups);
        int size = (count + groups - 1) / groups;
        var group = new List<Position>(size);
        int[]?[] verdicts = new int[size][];
        Action<int> judge = k => verdicts[k] = Judge(group[k]);
        for (int first = 0; first < groups && !budget.Exhausted; first++, group.Clear())
        {
            // Positions that follow each other are mostly neighbours. In different groups, they profit from each other's verdicts.
            long work = 0;
            for (int next = first; next < count; next += groups)
            {
                Position position = problem.Positions[next];
                if (position.Disturbed && position.Alive > 1)
                {
                    group.Add(position);
                    work += Math.Min(Challengers, position.Alive) * position.PassWork;
                }

                position.Disturbed = false;
            }

            budget.ForEach(group.Count, work, judge);
            for (int k = 0; k < group.Count; k++)
            {
                killed += verdicts[k] is { } replacements ? Apply(group[k], replacements) : 0;
            }
        }

        return killed;
    }

    /// <summary>Repeats passes until one kills at most the given share of the living rotamers.</summary>
    public void Repeat(Subproblem problem, double share, WorkBudget budget)
    {
        int alive = problem.Positions.Sum(position => position.Alive);
        int killed;
        do
        {
            killed = Pass(problem, budget);
            alive -= killed;
        }
        while (killed > share * alive);
    }

    private static int Apply(Position position, int[] replacements)
    {
        int before = position.Alive;
        for (int v = 0; v < replacements.Length; v++)
        {
            if (replacements[v] >= 0)
            {
                position.Kill(v);
            }
        }

        while (position.Choice >= 0 && replacements[position.Choice] >= 0)
        {
            position.Choice = replacements[position.Choice];
        }

        position.DisturbNeighbours();
        return before - position.Alive;
    }

    /// <summary>The gain of t over each listed rotamer. The other entries mean nothing.</summary>
    private static void Gains(Position position, ReadOnlySpan<int> rotamers, int t, Span<double> gain)
    {
        Span<double> room = stackalloc double[Scratch.Size];
        Span<int> indices = stackalloc int[Scratch.Size];
        Span<double> least = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        position.Self.CopyTo(gain);
        Elementwise.ShiftAndClamp(gain, double.MinNative(position.Self[t], Forbidden), double.PositiveInfinity);
        foreach (Link link in position.Links)
        {
            Position neighbour = link.Other(position);
            if (link.FloatTable is { } floats)
            {
                Span<double> withT = Scratch.Fit(room, neighbour.Count);
                floats.CopyRaisedSlice(neighbour == link.First, t, withT);
                LeaveOutDead(withT, neighbour.Dead, withT);
                link.MinTowards(position, withT, least);
                Elementwise.Add(least, gain);
            }
            else if (position == link.First)
            {
                Span<double> withT = Scratch.Fit(room, neighbour.Count);
                LeaveOutDead(link.Table.Slice(t * withT.Length, withT.Length), neighbour.Dead, withT);
                RowSubset.AddRowMinima(link.Table, rotamers, withT, gain);
            }
            else
            {
                Span<int> living = RowSubset.Living(neighbour.Dead, Scratch.Fit(indices, neighbour.Count));
                RowSubset.MinAboveColumn(link.Table, living, t, Forbidden, least);
                Elementwise.Add(least, gain);
            }
        }
    }

    // A shift of −∞ takes a dead u out of the minimum. The look-up avoids a branch that cannot be predicted.
    private static void LeaveOutDead(ReadOnlySpan<double> energies, ReadOnlySpan<bool> dead, Span<double> shifts)
    {
        for (int u = 0; u < shifts.Length; u++)
        {
            shifts[u] = double.MinNative(energies[u], Ceilings[dead[u] ? 1 : 0]);
        }
    }

    /// <summary>For each rotamer, the one that kills it or −1; null if none dies.</summary>
    private int[]? Judge(Position position)
    {
        Span<double> rank = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        Span<double> gain = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        ReadOnlySpan<bool> dead = position.Dead;
        for (int v = 0; v < rank.Length; v++)
        {
            rank[v] = dead[v] ? double.PositiveInfinity : double.MinNative(position.Reduced[v], Forbidden);
        }

        int[]? replacements = null;
        int spared = Needed is null ? -1 : position.Choice;
        Span<int> living = RowSubset.Living(dead, Scratch.Fit(stackalloc int[Scratch.Size], position.Count));
        for (int tried = 0; tried < Challengers && living.Length > 1; tried++)
        {
            int t = Elementwise.ArgMin(rank);
            if (double.IsInfinity(rank[t]))
            {
                break;
            }

            rank[t] = double.PositiveInfinity;
            Gains(position, living, t, gain);
            double needed = Needed?.Invoke(position, t) ?? 0;
            int left = 0;
            foreach (int v in living)
            {
                // Only a living t kills, so tied rotamers never kill each other.
                if (gain[v] >= needed && v != t && v != spared)
                {
                    replacements ??= [.. Enumerable.Repeat(-1, gain.Length)];
                    replacements[v] = t;
                    rank[v] = double.PositiveInfinity;
                }
                else
                {
                    living[left++] = v;
                }
            }

            living = living[..left];
        }

        return replacements;
    }
}
