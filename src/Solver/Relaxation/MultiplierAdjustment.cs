using System.Buffers;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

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
    public static double Sweep(Subproblem problem, int sweeps, double cutoff, Effort effort)
    {
        double[] before = ArrayPool<double>.Shared.Rent(sweeps > 2 ? problem.Links.Sum(link => EarlierEnd(link).Count) : 0);
        double first = double.PositiveInfinity;
        for (int done = 1; ; done++)
        {
            Pass(problem, direction: 1, effort);
            double bound = Pass(problem, direction: -1, effort);
            if (done >= sweeps || bound >= cutoff || effort.Exhausted)
            {
                ArrayPool<double>.Shared.Return(before);
                return bound;
            }

            if (sweeps > 2)
            {
                Extrapolate(problem, before, momentum: bound > first ? 1 : 0);
            }

            first = done == 1 ? bound : first;
        }
    }

    /// <summary>
    /// After a sweep, moves what is left in each table to its later end, and returns the bound. Then every row and column
    /// of c has 0 as its least entry, and <see cref="Position.Reduced"/> is r(v) − min r.
    /// </summary>
    public static double Drain(Subproblem problem, Effort effort)
    {
        effort.ForEach(problem.Links.Count, problem.PassWork, k =>
        {
            Link link = problem.Links[k];
            link.Pull(link.Other(EarlierEnd(link)));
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
    private static double Pass(Subproblem problem, int direction, Effort effort)
    {
        int count = problem.Positions.Count;
        bool threaded = effort.RepaysThreads(problem.PassWork / Math.Max(1, count));
        double bound = problem.Constant;
        for (int step = 0; step < count; step++)
        {
            Position position = problem.Positions[direction > 0 ? step : count - 1 - step];
            if (threaded)
            {
                PullInParallel(position, direction, effort);
            }

            int earlier = 0;
            foreach (Link link in position.Links)
            {
                bool visited = Visited(link, position, direction);
                earlier += visited ? 1 : 0;
                if (!threaded && visited)
                {
                    link.Pull(position);
                }
            }

            double least = ReduceSelf(position);
            double share = 1.0 / Math.Max(earlier, position.Links.Count - earlier);
            foreach (Link link in position.Links)
            {
                if (!Visited(link, position, direction))
                {
                    Elementwise.AddScaled(link.Shift(position), -share, position.Reduced, least, link.Shift(position));
                }
            }

            bound += least;
        }

        effort.Spend(problem.PassWork);
        return bound;
    }

    private static void PullInParallel(Position position, int direction, Effort effort)
    {
        List<Link> pulled = position.Links.FindAll(link => Visited(link, position, direction));
        effort.Share(pulled.Count, k => pulled[k].Pull(position));
    }

    // A forward pass reads only the shifts at each link's earlier end, so they are the whole state. A constant added
    // to them changes nothing, and is taken out so that momentum cannot pile it up.
    private static void Extrapolate(Subproblem problem, Span<double> before, double momentum)
    {
        foreach (Link link in problem.Links)
        {
            Span<double> shift = link.Shift(EarlierEnd(link));
            if (momentum == 0)
            {
                before[..shift.Length].Clear();
            }

            Elementwise.Extrapolate(shift, Elementwise.Min(shift), before, momentum);
            before = before[shift.Length..];
        }
    }

    private static Position EarlierEnd(Link link) => link.First.Order < link.Second.Order ? link.First : link.Second;

    private static bool Visited(Link link, Position position, int direction) => (position.Order - link.Other(position).Order) * direction > 0;
}
