using SidechainLR.Solver.Model;
using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Model;

public sealed class TablePoolTests
{
    [Fact]
    public void A_block_is_lent_again_only_after_it_was_reclaimed()
    {
        var pool = new TablePool(mostBytes: 1 << 20);
        TableBlock small = pool.Lend(1, 20_000), large = pool.Lend(1, 50_000);
        Assert.NotSame(small.Values, large.Values);

        pool.Reclaim();
        Assert.Same(small.Values, pool.Lend(1, 15_000).Values);
        Assert.InRange(pool.Lend(50_001, 0).Length, 50_001, 60_000);
        Assert.Same(large.Values, pool.Lend(1, 90_000).Values);
    }

    [Fact]
    public void It_keeps_no_more_than_its_limit()
    {
        var pool = new TablePool(mostBytes: 200_000);
        TableBlock kept = pool.Lend(20_000, 0), beyond = pool.Lend(20_000, 0);
        pool.Reclaim();

        Assert.Equal(160_000, pool.Bytes);
        Assert.Same(kept.Values, pool.Lend(20_000, 0).Values);
        Assert.NotSame(beyond.Values, pool.Lend(20_000, 0).Values);
    }

    [Theory]
    [InlineData(SolverMethod.Adjust)]
    [InlineData(SolverMethod.Subgradient)]
    public void What_a_block_held_before_does_not_matter(SolverMethod method)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var pool = new TablePool(mostBytes: long.MaxValue);
            List<double[]> blocks = [.. Enumerable.Range(0, 12).Select(_ => pool.Lend(100_000, 0).Values)];
            blocks.ForEach(block => Array.Fill(block, double.NaN));
            pool.Reclaim();
            EnergySet energies = Ring(positions: 9, rotamers: 40, reach: 1 + (seed % 2), seed);
            var options = new SolverOptions
            {
                Method = method,
                Patience = 2,
                Thresholds = new() { FloatProblemEntries = seed < 2 ? 0 : long.MaxValue },
            };
            Solution fresh = GmecSolver.Solve(energies, options), reused = GmecSolver.Solve(energies, options with { Tables = pool });

            Assert.Contains(blocks, block => !double.IsNaN(block[0]));
            Assert.Equal(fresh.Best!.Rotamers, reused.Best!.Rotamers);
            Assert.Equal(fresh.Trace.Select(point => point.LowerBound), reused.Trace.Select(point => point.LowerBound));
        }
    }
}
