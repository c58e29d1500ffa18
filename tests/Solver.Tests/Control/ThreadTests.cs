using SidechainLR.Solver.Control;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;
using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Control;

public sealed class ThreadTests
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(SolverMethod.Adjust)]
    [InlineData(SolverMethod.Subgradient)]
    public void The_answer_does_not_depend_on_the_threads(SolverMethod method)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            EnergySet energies = seed % 2 == 0 ? Make(Flavour.Frustrated, seed) : Ring(positions: 12, rotamers: 4, reach: 3, seed);
            var options = new SolverOptions { Method = method, Thresholds = Fixture.Tiny, Patience = 3 };
            options = method == SolverMethod.Adjust && seed > 2 ? options with { Top = 5, Margins = true } : options;
            Solution one = GmecSolver.Solve(energies, options), three = GmecSolver.Solve(energies, options with { Threads = 3 });

            Assert.Equal(one.Ranked.Select(assignment => assignment.Rotamers), three.Ranked.Select(assignment => assignment.Rotamers));
            Assert.Equal(
                one.Margins.Select(margin => (margin.ExtraEnergy, margin.RunnerUp)),
                three.Margins.Select(margin => (margin.ExtraEnergy, margin.RunnerUp)));
            Assert.Equal(one.Trace.Select(point => point.LowerBound), three.Trace.Select(point => point.LowerBound));
        }
    }

    // Large enough that the helpers are awake, and visits do overlap.
    [Theory]
    [InlineData(2)]
    [InlineData(5)]
    public void Sweeps_and_the_heuristic_give_the_same_bits_in_a_wavefront(int threads)
    {
        EnergySet energies = Ring(positions: 150, rotamers: 16, reach: 6, seed: threads);
        (double Bound, int[] Choice, long Work) Adjust(int count)
        {
            var budget = new WorkBudget(new SolverOptions { Threads = count, Thresholds = Fixture.Tiny }, CancellationToken.None);
            Subproblem problem = new Fixture(energies).Problem;
            return budget.Stage(
                () => (
                    MultiplierAdjustment.Sweep(problem, 8, double.PositiveInfinity, budget),
                    LagrangeHeuristic.Choose(problem, budget),
                    budget.Work),
                out _);
        }

        var (alone, shared) = (Adjust(1), Adjust(threads));

        Assert.Equal((alone.Bound, alone.Work), (shared.Bound, shared.Work));
        Assert.Equal(alone.Choice, shared.Choice);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void A_visit_begins_beside_its_neighbours_and_ends_after_it(int direction)
    {
        Subproblem problem = new Fixture(Ring(positions: 6, rotamers: 2, reach: 1, seed: 1)).Problem;
        var budget = new WorkBudget(new SolverOptions { Threads = 2, Thresholds = Fixture.Tiny }, CancellationToken.None);
        using var bothBegun = new CountdownEvent(2);
        var ended = new List<int>();
        void Visit(Position position, Wavefront? front)
        {
            if ((direction > 0 ? position.Order : 5 - position.Order) < 2)
            {
                bothBegun.Signal();
                Assert.True(bothBegun.Wait(Patience));
            }

            position.Links.ForEach(link => front!.Await(link.Other(position), position));
            ended.Add(position.Order);
        }

        budget.Stage(() => { Wavefront.Run(problem, direction, budget, Visit); return 0; }, out _);

        Assert.Equal(direction > 0 ? [0, 1, 2, 3, 4, 5] : [5, 4, 3, 2, 1, 0], ended);
    }

    [Fact]
    public void A_thread_that_has_run_out_of_items_joins_the_loop_of_another_item()
    {
        using var team = new ThreadTeam();
        using var bothInside = new CountdownEvent(2);
        int met = 0;
        team.Run(count: 2, threads: 2, outer => team.Run(count: 2 * outer, threads: 2, _ =>
        {
            bothInside.Signal();
            Interlocked.Add(ref met, bothInside.Wait(Patience) ? 1 : 0);
        }));

        Assert.Equal(2, met);
    }

    [Fact]
    public void Nested_loops_run_each_item_once_on_no_more_threads_than_allowed()
    {
        using var team = new ThreadTeam();
        int[] runs = new int[20 * 50];
        int[] threads = new int[runs.Length];
        team.Run(20, threads: 3, outer => team.Run(50, threads: 3, inner =>
        {
            Interlocked.Increment(ref runs[(50 * outer) + inner]);
            threads[(50 * outer) + inner] = Environment.CurrentManagedThreadId;
            Thread.Yield();
        }));

        Assert.All(runs, count => Assert.Equal(1, count));
        Assert.InRange(threads.Distinct().Count(), 1, 3);
    }

    [Fact]
    public void A_failed_visit_reaches_the_caller_and_leaves_nobody_waiting()
    {
        Subproblem problem = new Fixture(Ring(positions: 40, rotamers: 2, reach: 2, seed: 1)).Problem;
        var budget = new WorkBudget(new SolverOptions { Threads = 3, Thresholds = Fixture.Tiny }, CancellationToken.None);
        static void Visit(Position position, Wavefront? front)
        {
            position.Links.ForEach(link => front!.Await(link.Other(position), position));
            ArgumentOutOfRangeException.ThrowIfEqual(position.Order, 20);
        }

        Assert.Throws<ArgumentOutOfRangeException>(
            () => budget.Stage(() => { Wavefront.Run(problem, 1, budget, Visit); return 0; }, out _));
    }

    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(4, 64)]
    [InlineData(5000, 100)]
    public void A_slow_yield_marks_the_cores_as_contested_for_a_while(double lostMilliseconds, int waryMilliseconds)
    {
        var clock = new SteppingClock { Step = TimeSpan.FromMilliseconds(lostMilliseconds) };
        var spinner = new Spinner(clock);
        spinner.Pause(earlier: int.MaxValue);

        clock.Step = TimeSpan.FromMilliseconds(1);
        int polls = 0;
        while (spinner.CoresAreContested)
        {
            polls++;
        }

        Assert.InRange(polls, waryMilliseconds - 1, waryMilliseconds);
    }

    private sealed class SteppingClock : TimeProvider
    {
        private long _now;

        public TimeSpan Step { get; set; }

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => _now += Step.Ticks;
    }
}
