using System.Runtime.InteropServices;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Relaxation;

/// <summary>
/// Raises L = constant + Σ_i min r + Σ_links min c by giving one position's multipliers their best value at a time
/// (Kolmogorov's TRW-S). Energies must be finite.
/// </summary>
internal static class MultiplierAdjustment
{
    /// <summary>Sweeps forward and backward, and returns the last bound. Stops early once that reaches <paramref name="cutoff"/>.</summary>
    /// <remarks>
    /// Plain sweeps creep in one direction for hundreds of rounds, and then stall short of the best bound. So each starts
    /// from where the last ended plus the last move again. Any start is sound: every sweep ends with a valid bound.
    /// </remarks>
    public static double Sweep(Subproblem problem, int sweeps, double cutoff, WorkBudget budget)
    {
        using Momentum? momentum = sweeps > 2 ? new Momentum(problem) : null;
        double first = double.PositiveInfinity;
        for (int done = 1; ; done++)
        {
            Pass(problem, direction: 1, budget);
            double bound = Pass(problem, direction: -1, budget);
            if (done >= sweeps || bound >= cutoff || budget.Exhausted)
            {
                return bound;
            }

            momentum?.Extrapolate(factor: bound > first ? 1 : 0, budget);
            first = done == 1 ? bound : first;
        }
    }

    /// <summary>
    /// After a sweep, moves what is left in each table to its later end, and returns the bound. Then every row and column
    /// of c has 0 as its least entry, and <see cref="Position.Reduced"/> is r(v) − min r.
    /// </summary>
    public static double Normalise(Subproblem problem, WorkBudget budget)
    {
        budget.ForEach(problem.Links.Count, problem.PassWork, k =>
        {
            Link link = problem.Links[k];
            link.Pull(link.Other(link.EarlierEnd));
        });
        double bound = problem.Constant;
        foreach (Position position in problem.Positions)
        {
            double least = ReduceSelf(position);
            Elementwise.ShiftAndClamp(position.Reduced, least, double.PositiveInfinity);
            bound += least;
        }

        return bound;
    }

    /// <summary>Computes r(v) = E_vv + Σ s(v), and returns its least value.</summary>
    public static double ReduceSelf(Position position)
    {
        Span<double> reduced = position.Reduced;
        position.Self.CopyTo(reduced);
        foreach (Link link in position.Links)
        {
            Elementwise.Add(link.Shift(position), reduced);
        }

        return Elementwise.Min(reduced);
    }

    // Each link is last touched by a pull, which leaves min c = 0, and passing on shares of r − min r leaves min r alone.
    private static double Pass(Subproblem problem, int direction, WorkBudget budget)
    {
        Wavefront.Run(problem, direction, budget, direction > 0 ? VisitForward : VisitBackward);
        budget.Spend(problem.PassWork);
        double bound = problem.Constant;
        foreach (Position position in problem.Positions)
        {
            bound += position.Surplus.Least;
        }

        return bound;
    }

    private static void VisitForward(Position position, Wavefront? front) => Visit(position, 1, front);

    private static void VisitBackward(Position position, Wavefront? front) => Visit(position, -1, front);

    // Each visited neighbour's share of r moves into the table, and on to this position. The one visited last comes last,
    // if the links are in order, so that in a wavefront little work is left after the wait for it.
    private static void Visit(Position position, int direction, Wavefront? front)
    {
        ReadOnlySpan<Link> links = CollectionsMarshal.AsSpan(position.Links);
        Span<double> reduced = position.Reduced;
        position.Self.CopyTo(reduced);
        int later = 0;
        foreach (Link link in links)
        {
            if (!Visited(link, position, direction))
            {
                later++;
                Elementwise.Add(link.Shift(position), reduced);
            }
        }

        for (int k = 0; k < links.Length; k++)
        {
            Link link = links[direction > 0 ? k : links.Length - 1 - k];
            if (Visited(link, position, direction))
            {
                Position neighbour = link.Other(position);
                front?.Await(neighbour, position);
                Span<double> theirs = link.Shift(neighbour);
                Span<double> own = link.Shift(position);
                Elementwise.AddScaled(theirs, -neighbour.Surplus.Share, neighbour.Reduced, neighbour.Surplus.Least, theirs);
                link.MinTowards(position, theirs, own);
                Elementwise.Add(own, reduced);
            }
        }

        position.Surplus = (Elementwise.Min(reduced), 1.0 / Math.Max(later, links.Length - later));
    }

    private static bool Visited(Link link, Position position, int direction) =>
        (position.Order - link.Other(position).Order) * direction > 0;
}
