using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Pruning;

/// <summary>
/// An assignment with v costs at least the bound plus r(v) + Σ_j min_u (c(u, v) + r(u)), with each r counted from its
/// least value. Needs normalised multipliers: each row and column of c has 0 as its least entry.
/// </summary>
internal static class ReducedCostFixing
{
    /// <summary>Marks dead each rotamer that costs at least <paramref name="gap"/> extra, but never a carried one.</summary>
    /// <returns>False if a position has no rotamer left.</returns>
    public static bool Pass(Subproblem problem, double gap, WorkBudget budget)
    {
        budget.ForEach(problem.Positions.Count, 2 * problem.PassWork, k =>
        {
            Position position = problem.Positions[k];
            Span<double> extra = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
            ExtraEnergies(position, extra);
            for (int v = 0; v < extra.Length; v++)
            {
                if (extra[v] >= gap && v != position.Choice)
                {
                    position.Kill(v);
                }
            }
        });
        return problem.Positions.TrueForAll(position => position.Alive > 0);
    }

    /// <summary>The least that each rotamer of a position costs above the bound.</summary>
    public static void ExtraEnergies(Position position, Span<double> extra)
    {
        Span<double> room = stackalloc double[Scratch.Size];
        Span<double> least = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        position.Reduced.CopyTo(extra);
        foreach (Link link in position.Links)
        {
            Position neighbour = link.Other(position);
            Span<double> shift = Scratch.Fit(room, neighbour.Count);
            Elementwise.AddScaled(link.Shift(neighbour), -1, neighbour.Reduced, 0, shift);
            link.MinTowards(position, shift, least);
            Elementwise.AddScaled(least, -1, link.Shift(position), 0, least);
            Elementwise.Add(least, extra);
        }
    }
}
