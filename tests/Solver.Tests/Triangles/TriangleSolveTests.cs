using SidechainLR.Solver.Tests.Alternatives;
using static SidechainLR.Solver.Tests.RandomProblems;
using static SidechainLR.Solver.Tests.Triangles.TriangleProblems;

namespace SidechainLR.Solver.Tests.Triangles;

/// <summary>Whole solves with triangles, where they meet caps, single precision, folding, both pruning rules and the search.</summary>
public class TriangleSolveTests
{
    [Theory]
    [MemberData(nameof(RandomProblems.Flavours), MemberType = typeof(RandomProblems))]
    public void Optima_lists_and_margins_are_those_of_enumeration(Flavour flavour)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            EnergySet energies = seed % 7 == 0 ? Make(flavour, seed) : Frustrated(flavour, seed);
            List<(int[] Choice, double Energy)> all = Enumerate(energies);
            var options = new SolverOptions { Thresholds = Forced(seed) };
            Solution solution = GmecSolver.Solve(energies, options);

            Assert.True(solution.Status == (all.Count > 0 ? SolveStatus.Optimal : SolveStatus.Infeasible), $"seed {seed}");
            GmecSolverTests.AssertSound(energies, all.Count > 0 ? all[0].Energy : double.PositiveInfinity, solution, seed);
            AlternativesTests.CheckList(energies, all, seed % 4 < 2 ? options with { Top = 1 + seed } : options with { Window = 1 }, seed);
            AlternativesTests.CheckMargins(energies, all, options, seed);
        }
    }

    [Fact]
    public void An_optimum_that_the_heuristics_cannot_see_is_found()
    {
        (EnergySet energies, int[] planted) = Planted(positions: 200);
        var reports = new Reports();
        Solution solution = GmecSolver.Solve(energies, new SolverOptions { Time = new SteppingClock() }, reports);

        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(planted, solution.Best!.Rotamers);
        SolverProgress beforeTriangles = reports.First(report => report.WithTriangles);
        Assert.InRange(beforeTriangles.Best!.Rotamers.Where((rotamer, i) => rotamer == planted[i]).Count(), 0, 20);
        Assert.True(beforeTriangles.LowerBound < solution.Best.Energy - 10);
    }

    [Fact]
    public void The_same_bits_come_from_any_number_of_threads()
    {
        EnergySet energies = Ring(positions: 18, rotamers: 10, reach: 2, seed: 4);
        var options = new SolverOptions { Thresholds = Forced(seed: 1) with { FirstGroups = 8, TriangleRivals = 20 }, Top = 3 };
        Solution one = GmecSolver.Solve(energies, options);
        Solution three = GmecSolver.Solve(energies, options with { Threads = 3 });

        Assert.Equal(one.Trace.Select(point => point.LowerBound), three.Trace.Select(point => point.LowerBound));
        Assert.Equal(one.Ranked.Select(listed => listed.Rotamers), three.Ranked.Select(listed => listed.Rotamers));
    }

    [Fact]
    public void With_less_memory_fewer_triangles_are_kept_and_the_answer_stands()
    {
        EnergySet energies = Ring(positions: 16, rotamers: 6, reach: 3, seed: 2);
        double[] expected = [.. GmecSolver.Solve(energies, new SolverOptions { Margins = true }).Margins.Select(m => m.ExtraEnergy!.Value)];
        var peaks = new HashSet<long>();
        foreach (long limit in (long[])[0, 90_000, 105_000, 1 << 30])
        {
            long peak = 0;
            bool MayHold(long bytes)
            {
                peak = bytes <= limit ? Math.Max(peak, bytes) : peak;
                return bytes <= limit;
            }

            var options = new SolverOptions { Thresholds = Forced(seed: 2), MayHold = MayHold, Margins = true };
            Solution solution = GmecSolver.Solve(energies, options);

            Assert.Equal(expected, solution.Margins.Select(margin => margin.ExtraEnergy!.Value), (x, y) => Math.Abs(x - y) < 1e-9);
            Assert.True(peaks.Add(peak));
        }
    }

    [Fact]
    public void A_small_problem_gets_triangles_when_branching_does_not_end()
    {
        var reports = new Reports();
        EnergySet energies = Ring(positions: 80, rotamers: 8, reach: 2, seed: 1);
        Solution solution = GmecSolver.Solve(energies, new SolverOptions { Time = new SteppingClock() }, reports);

        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Contains(reports, report => report.WithTriangles);
    }

    // The links reach so far that triangles leave a gap, and each phase hands the problem on to the next, with patches in all.
    [Fact]
    public void Search_and_triangles_take_turns_and_agree_with_search_alone()
    {
        var inTurns = new Thresholds { PassesBeforeTriangles = 0, DivePasses = 1, LeastPatchPasses = 0, TriangleBytes = 100_000 };
        var alone = new Thresholds { PassesBeforeTriangles = long.MaxValue };
        for (int seed = 0; seed < 8; seed++)
        {
            EnergySet energies = Ring(positions: 14, rotamers: 5, reach: 5, seed);
            Solution solution = GmecSolver.Solve(energies, new SolverOptions { Thresholds = inTurns });
            double optimum = GmecSolver.Solve(energies, new SolverOptions { Thresholds = alone }).Best!.Energy;

            Assert.Equal(SolveStatus.Optimal, solution.Status);
            GmecSolverTests.AssertSound(energies, optimum, solution, seed);
        }
    }

    /// <summary>
    /// A ring on which each position is linked to the next two. Its rotamers are decoys of two kinds, of which unlike ones attract,
    /// and one planted rotamer, which attracts only planted ones and clashes with decoys. Pairs promise the decoys −1 on every link,
    /// but each triangle has a link of like kinds. So they reach only −1.5 a position, against the planted −1.52.
    /// </summary>
    private static (EnergySet Energies, int[] Planted) Planted(int positions)
    {
        const int Rotamers = 24;
        var random = new Random(5);
        int[] planted = [.. Enumerable.Range(0, positions).Select(_ => random.Next(Rotamers))];
        var builder = new EnergySetBuilder();
        Array.ForEach(planted, _ => builder.AddPosition(new double[Rotamers]));
        for (int link = 0; link < 2 * positions; link++)
        {
            int i = link / 2;
            int j = (i + 1 + (link % 2)) % positions;
            builder.AddPair(i, j, [..
                from a in Enumerable.Range(0, Rotamers)
                from b in Enumerable.Range(0, Rotamers)
                select (a == planted[i], b == planted[j]) switch
                {
                    (true, true) => -0.76,
                    (false, false) => (a % 2 == b % 2 ? 0 : -1) + (0.05 * random.NextDouble()),
                    _ => 5,
                }]);
        }

        return (builder.Build(), planted);
    }

    /// <summary>A second passes at each reading, so that every iteration is reported.</summary>
    private sealed class SteppingClock : TimeProvider
    {
        private long _seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => ++_seconds;
    }

    private sealed class Reports : List<SolverProgress>, IProgress<SolverProgress>
    {
        public void Report(SolverProgress value) => Add(value);
    }
}
