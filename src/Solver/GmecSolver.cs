using SidechainLR.Solver.Alternatives;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver;

/// <summary>Finds the global minimum-energy conformation (GMEC) of an energy set, and proves it.</summary>
/// <remarks>Solves share no state: any number may run at once, also on one energy set.</remarks>
public static class GmecSolver
{
    /// <summary>Part of every stored answer's key. Raise it when a wrong result is corrected, so that those are solved again.</summary>
    internal const int Revision = 1;

    /// <summary>Solves an energy set. At the time limit, or when cancelled, it returns the best so far and does not throw.</summary>
    /// <param name="energies">The problem.</param>
    /// <param name="options">What to solve for; the defaults if null.</param>
    /// <param name="progress">Told the bounds at the start and then up to four times a second, on the calling thread.</param>
    /// <param name="cancellation">Stops the solve.</param>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public static Solution Solve(
        EnergySet energies, SolverOptions? options = null, IProgress<SolverProgress>? progress = null, CancellationToken cancellation = default) =>
        Solve(Link(Prune(energies, options ?? new SolverOptions(), progress, cancellation)));

    /// <summary>Stage one: a first assignment, and dead-end elimination.</summary>
    internal static PrunedSet Prune(EnergySet energies, SolverOptions options, IProgress<SolverProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(energies);
        options.Validate();
        var effort = new Effort(options, cancellation);
        PrunedSet pruned = effort.Stage(() => new PrunedSet(energies, options, effort, new Convergence(energies, effort, progress)), out double seconds);
        pruned.Seconds = seconds;
        return pruned;
    }

    /// <summary>Stage two: D′ and N⁺.</summary>
    internal static LinkedSet Link(PrunedSet pruned)
    {
        LinkedProblem problem = pruned.Effort.Stage(pruned.Link, out double seconds);
        return new LinkedSet(pruned, problem, seconds);
    }

    /// <summary>Stage three: the optimum, then its alternatives. It uses the linked set up.</summary>
    internal static Solution Solve(LinkedSet linked) => linked.Pruned.Effort.Stage(() => Answer(linked), out _);

    private static Solution Answer(LinkedSet linked)
    {
        PrunedSet pruned = linked.Pruned;
        (SolveStatus status, double lowerBound) = Minimisation.Run(pruned, linked.Problem);
        (SolverOptions options, Assignment? best) = (pruned.Options, pruned.Convergence.Best);
        List<TracePoint> trace = pruned.Convergence.Close(lowerBound);
        bool finished = status is SolveStatus.Optimal or SolveStatus.Infeasible, listed = options.Top is not null || options.Window is not null;
        (List<Assignment> ranked, ListStatus listStatus) = listed && status == SolveStatus.Optimal
            ? Ranking.List(pruned, best!)
            : (best is null ? [] : [best], finished || !listed ? ListStatus.Complete : ListStatus.Unfinished);
        bool withMargins = options.Margins && status == SolveStatus.Optimal;
        List<Margin> margins = withMargins ? MarginSearch.Find(pruned, best!) : [];
        finished &= listStatus != ListStatus.Unfinished && (!withMargins || margins.Count == pruned.Energies.PositionCount);
        return new Solution
        {
            Status = status,
            StopReason = finished ? StopReason.Finished : pruned.Effort.StopReason,
            LowerBound = lowerBound,
            Ranked = ranked,
            RankedStatus = listStatus,
            Margins = margins,
            Trace = trace,
            Statistics = new SolveStatistics
            {
                RotamersAfterDee = pruned.View.LivingRotamers,
                DPrimePairs = linked.Problem.DPrimePairs,
                NPlusPairs = linked.Problem.NPlusPairs,
                Iterations = pruned.Convergence.Iterations,
                PruneSeconds = pruned.Seconds,
                BuildSeconds = linked.Seconds,
                SolveSeconds = pruned.Effort.Elapsed.TotalSeconds - pruned.Seconds - linked.Seconds,
            },
        };
    }
}
