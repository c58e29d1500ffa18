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
    /// <summary>Sweeps forward and backward, and returns the bound. Stops early once that reaches <paramref name="cutoff"/>.</summary>
    public static double Sweep(Subproblem problem, int sweeps, double cutoff, Effort effort)
    {
        double bound = double.NegativeInfinity;
        for (int sweep = 0; sweep < sweeps && bound < cutoff && (sweep == 0 || !effort.Exhausted); sweep++)
        {
            Pass(problem, direction: 1, pullAll: sweep == 0, effort);
            bound = Pass(problem, direction: -1, pullAll: false, effort);
        }

        return bound;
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
            link.Pull(link.First.Order > link.Second.Order ? link.First : link.Second);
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
    private static double Pass(Subproblem problem, int direction, bool pullAll, Effort effort)
    {
        int count = problem.Positions.Count;
        long work = pullAll ? 2 * problem.PassWork : problem.PassWork;
        bool threaded = effort.RepaysThreads(work / Math.Max(1, count));
        double bound = problem.Constant;
        for (int step = 0; step < count; step++)
        {
            Position position = problem.Positions[direction > 0 ? step : count - 1 - step];
            if (threaded)
            {
                PullInParallel(position, direction, pullAll, effort);
            }

            int earlier = 0;
            foreach (Link link in position.Links)
            {
                bool visited = Visited(link, position, direction);
                earlier += visited ? 1 : 0;
                if (!threaded && (visited || pullAll))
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

        effort.Spend(work);
        return bound;
    }

    private static void PullInParallel(Position position, int direction, bool pullAll, Effort effort)
    {
        List<Link> pulled = position.Links.FindAll(link => pullAll || Visited(link, position, direction));
        effort.Share(pulled.Count, k => pulled[k].Pull(position));
    }

    private static bool Visited(Link link, Position position, int direction) => (position.Order - link.Other(position).Order) * direction > 0;
}
