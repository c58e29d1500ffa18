using SidechainLR.Solver.Control;
using SidechainLR.Solver.Tests.Triangles;
using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests;

/// <summary>Time limits, cancellation and resuming. The clock ticks when it is read, so nothing here is timed.</summary>
public class LimitTests
{
    [Theory]
    [InlineData(SolverMethod.Adjust)]
    [InlineData(SolverMethod.Subgradient)]
    public void Stopping_at_any_moment_leaves_an_assignment_and_a_valid_bound(SolverMethod method)
    {
        EnergySet energies = Ring(positions: 20, rotamers: 4, reach: 4, seed: 9);
        double optimum = GmecSolver.Solve(energies).Best!.Energy;
        int stopped = 0;
        for (int ticks = 1; ticks < 400; ticks += 3)
        {
            Thresholds thresholds = ticks % 4 == 1 ? TriangleProblems.Forced(seed: 2) : ticks % 2 == 0 ? Fixture.Tiny : new();
            Solution solution = GmecSolver.Solve(energies, After(ticks) with { Method = method, Thresholds = thresholds });

            Assert.InRange(optimum, solution.LowerBound - 1e-10, solution.Best!.Energy + 1e-6);
            Assert.Equal(solution.Status == SolveStatus.Feasible, solution.StopReason == StopReason.TimeLimit);
            Assert.True(double.IsFinite(solution.LowerBound));
            stopped += solution.Status == SolveStatus.Feasible ? 1 : 0;
        }

        Assert.True(stopped > 20);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Lists_and_margins_that_are_cut_short_say_so_and_hold_only_truths(bool triangles)
    {
        EnergySet energies = Ring(positions: 14, rotamers: 3, reach: 2, seed: 1);
        Thresholds thresholds = triangles ? TriangleProblems.Forced(seed: 2) : new();
        Solution whole = GmecSolver.Solve(energies, new SolverOptions { Thresholds = thresholds, Top = 20, Margins = true });
        var seen = new HashSet<(ListStatus, bool SomeMargins, StopReason)>();
        for (int ticks = 1; !seen.Contains((ListStatus.Complete, true, StopReason.Finished)); ticks += 2)
        {
            Solution cut = GmecSolver.Solve(energies, After(ticks) with { Thresholds = thresholds, Top = 20, Margins = true });

            Assert.Equal(cut.RankedStatus == ListStatus.Complete && cut.Margins.Count == 14, cut.StopReason == StopReason.Finished);
            Assert.True(
                cut.RankedStatus != ListStatus.Complete
                || cut.Ranked.Select(a => a.Energy).SequenceEqual(whole.Ranked.Select(a => a.Energy)));
            Assert.All(cut.Margins, margin => Assert.Equal(whole.Margins[margin.Position].ExtraEnergy, margin.ExtraEnergy));
            seen.Add((cut.RankedStatus, cut.Margins.Count > 0, cut.StopReason));
        }

        Assert.Contains((ListStatus.Unfinished, false, StopReason.TimeLimit), seen);
        Assert.Contains((ListStatus.Complete, true, StopReason.TimeLimit), seen);
    }

    // Else a margin could rest on clusters whose proof the stop cut short.
    [Fact]
    public void A_task_that_starts_after_the_stop_knows_of_it_unasked()
    {
        var budget = new WorkBudget(new SolverOptions(), new CancellationToken(canceled: true));

        Assert.True(budget.Exhausted);
        Assert.Equal(StopReason.Cancelled, budget.Fork(() => 1).StopReason);
    }

    [Fact]
    public void A_window_of_millions_is_capped_at_its_lowest()
    {
        var builder = new EnergySetBuilder();
        for (int i = 0; i < 24; i++)
        {
            builder.AddPosition([0, 1 << i]);
        }

        Solution solution = GmecSolver.Solve(builder.Build(), new SolverOptions { Window = 1e9 });

        Assert.Equal(ListStatus.Capped, solution.RankedStatus);
        Assert.Equal(Enumerable.Range(0, 10_000).Select(energy => (double)energy), solution.Ranked.Select(assignment => assignment.Energy));
    }

    [Fact]
    public void Cancelling_from_a_progress_report_returns_the_best_so_far()
    {
        using var source = new CancellationTokenSource();
        var watcher = new Watcher(source.Cancel);
        Solution solution = GmecSolver.Solve(Ring(positions: 40, rotamers: 10, reach: 8, seed: 1), null, watcher, source.Token);

        Assert.Equal((SolveStatus.Feasible, StopReason.Cancelled), (solution.Status, solution.StopReason));
        Assert.True(solution.Best!.Energy <= watcher.Reports[0].Best!.Energy);
    }

    [Fact]
    public void A_resumed_solve_never_knows_less_than_its_checkpoint()
    {
        EnergySet energies = Ring(positions: 30, rotamers: 6, reach: 6, seed: 2);
        Solution first = GmecSolver.Solve(energies, After(ticks: 1500));
        Solution resumed = GmecSolver.Solve(
            energies, After(ticks: 1) with { Resume = new Checkpoint(first.Best!.Rotamers, first.LowerBound) });
        Solution fresh = GmecSolver.Solve(energies, After(ticks: 1));

        Assert.True(fresh.LowerBound < first.LowerBound && fresh.Best!.Energy > first.Best.Energy);
        Assert.True(resumed.LowerBound >= first.LowerBound && resumed.Best!.Energy <= first.Best.Energy);
    }

    [Fact]
    public void A_long_trace_is_thinned()
    {
        var options = new SolverOptions { Method = SolverMethod.Subgradient, Patience = 300 };
        Solution solution = GmecSolver.Solve(Ring(positions: 10, rotamers: 3, reach: 4, seed: 2), options);

        Assert.True(solution.Statistics.Iterations > 2000);
        Assert.InRange(solution.Trace.Count, 250, 500);
    }

    [Fact]
    public void A_wide_tolerance_still_gives_a_true_bound()
    {
        double widest = 0;
        for (int seed = 0; seed < 30; seed++)
        {
            EnergySet energies = Ring(positions: 16, rotamers: 4, reach: 4, seed);
            Solution loose = GmecSolver.Solve(energies, new SolverOptions { Tolerance = 2 });

            Assert.Equal(SolveStatus.Optimal, loose.Status);
            Assert.InRange(GmecSolver.Solve(energies).Best!.Energy, loose.LowerBound - 1e-10, loose.LowerBound + 2);
            widest = Math.Max(widest, loose.Best!.Energy - loose.LowerBound);
        }

        Assert.InRange(widest, 0.1, 2);
    }

    [Fact]
    public void An_option_out_of_range_is_refused() => Assert.All(
        (SolverOptions[])
        [
            new() { Threads = 0 },
            new() { Top = 0 },
            new() { Window = double.NaN },
            new() { Method = SolverMethod.Subgradient, Margins = true },
        ],
        options => Assert.Throws<ArgumentException>(() => GmecSolver.Solve(Make(Flavour.Plain, 1), options)));

    private static SolverOptions After(int ticks) => new() { Time = new TickingClock(), TimeLimit = TimeSpan.FromMilliseconds(ticks) };

    private sealed class TickingClock : TimeProvider
    {
        private long _ticks;

        public override long TimestampFrequency => 1000;

        public override long GetTimestamp() => ++_ticks;
    }

    private sealed class Watcher(Action onReport) : IProgress<SolverProgress>
    {
        public List<SolverProgress> Reports { get; } = [];

        public void Report(SolverProgress value)
        {
            Reports.Add(value);
            onReport();
        }
    }
}
