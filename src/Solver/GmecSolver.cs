using SidechainLR.Solver.Alternatives;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Subproblems;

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
        EnergySet energies,
        SolverOptions? options = null,
        IProgress<SolverProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Solve(Link(Prune(energies, options ?? new SolverOptions(), progress, cancellation)));

    /// <summary>Stage one: a first assignment, and dead-end elimination.</summary>
    internal static PrunedSet Prune(
        EnergySet energies, SolverOptions options, IProgress<SolverProgress>? progress, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(energies);
        options.Validate();
        var budget = new WorkBudget(options, cancellation);
        var solve = new SolveState(energies, options, budget, new Convergence(energies, budget, progress));
        PrunedSet pruned = budget.Stage(() => new PrunedSet(solve), out double seconds);
        pruned.Seconds = seconds;
        return pruned;
    }

    /// <summary>Stage two: D′ and N⁺.</summary>
    internal static LinkedSet Link(PrunedSet pruned)
    {
        LinkedProblem problem = pruned.Solve.Budget.Stage(pruned.Link, out double seconds);
        return new LinkedSet(pruned, problem, seconds);
    }

    /// <summary>Stage three: the optimum, then its alternatives. It uses the linked set up.</summary>
    internal static Solution Solve(LinkedSet linked) => linked.Pruned.Solve.Budget.Stage(() => Answer(linked), out _);

    private static Solution Answer(LinkedSet linked)
    {
        SolveState solve = linked.Pruned.Solve;
        (SolveStatus status, double lowerBound) = Minimisation.Run(linked.Pruned, linked.Problem);
        List<TracePoint> trace = solve.Convergence.Close(lowerBound);
        (List<Assignment> ranked, ListStatus listStatus) = Rank(solve, status);
        bool withMargins = solve.Options.Margins && status == SolveStatus.Optimal;
        List<Margin> margins = withMargins ? MarginSearch.Find(solve, solve.Convergence.Best!) : [];
        bool marginsMissing = withMargins && margins.Count < solve.Energies.PositionCount;
        bool finished = IsProven(status) && listStatus != ListStatus.Unfinished && !marginsMissing;
        return new Solution
        {
            Status = status,
            StopReason = finished ? StopReason.Finished : solve.Budget.StopReason,
            LowerBound = lowerBound,
            Ranked = ranked,
            RankedStatus = listStatus,
            Margins = margins,
            Trace = trace,
            Statistics = StatisticsOf(linked),
        };
    }

    private static bool IsProven(SolveStatus status) => status is SolveStatus.Optimal or SolveStatus.Infeasible;

    /// <summary>The list that was asked for, which needs a proven optimum; otherwise the best assignment alone.</summary>
    private static (List<Assignment> Ranked, ListStatus Status) Rank(SolveState solve, SolveStatus status)
    {
        Assignment? best = solve.Convergence.Best;
        bool listWanted = solve.Options.Top is not null || solve.Options.Window is not null;
        if (listWanted && status == SolveStatus.Optimal)
        {
            return Ranking.List(solve, best!);
        }

        return (best is null ? [] : [best], listWanted && !IsProven(status) ? ListStatus.Unfinished : ListStatus.Complete);
    }

    private static SolveStatistics StatisticsOf(LinkedSet linked) => new()
    {
        RotamersAfterDee = linked.Pruned.View.LivingRotamers,
        DPrimePairs = linked.Problem.DPrimePairs,
        NPlusPairs = linked.Problem.NPlusPairs,
        Iterations = linked.Pruned.Solve.Convergence.Iterations,
        PruneSeconds = linked.Pruned.Seconds,
        BuildSeconds = linked.Seconds,
        SolveSeconds = linked.Pruned.Solve.Budget.Elapsed.TotalSeconds - linked.Pruned.Seconds - linked.Seconds,
    };
}
