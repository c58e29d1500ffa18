using SidechainLR.Solver.Search;
using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Search;

/// <summary>Problems with deep search trees and far-reaching changes, checked by a dynamic program along their ring.</summary>
public class SearchTests
{
    [Fact]
    public void Every_path_of_the_search_finds_the_optimum_of_a_frustrated_ring()
    {
        for (int seed = 0; seed < 40; seed++)
        {
            EnergySet energies = Ring(positions: 14 + seed, rotamers: 3, reach: 3, seed);
            double optimum = RingOptimum(energies, reach: 3);
            foreach (SolverOptions options in (SolverOptions[])[new(), new() { Thresholds = Fixture.Tiny }])
            {
                Solution solution = GmecSolver.Solve(energies, options);
                Assert.Equal(SolveStatus.Optimal, solution.Status);
                Assert.Equal(optimum, solution.Best!.Energy, 1e-6);
                Assert.All(solution.Trace, point => Assert.True(point.LowerBound <= optimum + 1e-10));
            }
        }
    }

    [Fact]
    public void A_search_without_room_for_copies_rebuilds_its_nodes_and_stays_exact()
    {
        for (int seed = 0; seed < 20; seed++)
        {
            EnergySet energies = Ring(positions: 25, rotamers: 3, reach: 3, seed);
            var fixture = new Fixture(energies, thresholds: Fixture.Tiny with { PathEntries = 0 });
            DepthFirstSearch search = new DepthFirstSearch(fixture.Problem, double.PositiveInfinity, fixture.Context)
                .RunOnCopy(fixture.Problem);

            Assert.True(search.Complete);
            Assert.Equal(RingOptimum(energies, reach: 3), energies.EnergyOf(search.Best!), 1e-9);
        }
    }

    [Fact]
    public void Margins_from_regions_equal_those_of_the_whole_ring()
    {
        for (int seed = 0; seed < 12; seed++)
        {
            int reach = 1 + (seed % 2);
            EnergySet energies = Ring(positions: 60, rotamers: 3, reach, seed);
            Solution solution = GmecSolver.Solve(
                energies, new SolverOptions { Margins = true, Thresholds = seed % 4 < 2 ? new() : Fixture.Tiny });

            Assert.Equal(60, solution.Margins.Count);
            foreach (Margin margin in solution.Margins)
            {
                double runnerUp = RingOptimum(energies, reach, banned: (margin.Position, solution.Best!.Rotamers[margin.Position]));
                Assert.Equal(runnerUp - solution.Best.Energy, margin.ExtraEnergy!.Value, 1e-8);
            }
        }
    }

    [Fact]
    public void Patch_search_reaches_the_optimum_from_a_poor_start()
    {
        EnergySet energies = Ring(positions: 40, rotamers: 3, reach: 3, seed: 1);
        var fixture = new Fixture(energies);
        int[] choice = new PatchSearch(seed: 1)
            .Run(fixture.Problem, new PatchGuide(fixture.Problem, fixture.Budget), work: 2000 * fixture.Problem.PassWork, fixture.Context);

        Assert.Equal(RingOptimum(energies, reach: 3), energies.EnergyOf(choice), 1e-9);
    }

    [Fact]
    public void Crossover_is_never_worse_than_either_parent_and_often_better_than_both()
    {
        var random = new Random(3);
        int better = 0;
        for (int seed = 0; seed < 50; seed++)
        {
            EnergySet energies = Ring(positions: 30, rotamers: 2, reach: 1, seed);
            var fixture = new Fixture(energies);
            int[] other = random.GetItems([0, 1], 30);
            double parents = Math.Min(energies.EnergyOf(other), energies.EnergyOf(fixture.Problem.Carried()));
            Crossover.Absorb(fixture.Problem, other);

            Assert.True(energies.EnergyOf(fixture.Problem.Carried()) <= parents);
            better += energies.EnergyOf(fixture.Problem.Carried()) < parents ? 1 : 0;
        }

        Assert.True(better > 25);
    }

    // For each choice of the first `reach` positions, sweeps round the ring with the last `reach` choices as the state.
    private static double RingOptimum(EnergySet energies, int reach, (int Position, int Rotamer)? banned = null)
    {
        int count = energies.PositionCount;
        int states = (int)Math.Pow(3, reach);
        var tables = energies.Pairs.ToLookup(table => Math.Max(table.First, table.Second));
        int[] choice = new int[count];
        double best = double.PositiveInfinity;
        for (int start = 0; start < states; start++)
        {
            Decode(start, last: reach - 1);
            double[] costs = [.. Enumerable.Range(0, states)
                .Select(state => state == start ? Enumerable.Range(0, reach).Sum(Added) : double.PositiveInfinity)];
            for (int i = reach; i < count; i++)
            {
                double[] next = [.. costs.Select(_ => double.PositiveInfinity)];
                foreach (int state in Enumerable.Range(0, states).Where(state => double.IsFinite(costs[state])))
                {
                    Decode(state, last: i - 1);
                    for (choice[i] = 0; choice[i] < 3; choice[i]++)
                    {
                        int reached = ((3 * state) + choice[i]) % states;
                        next[reached] = Math.Min(next[reached], costs[state] + Added(i));
                    }
                }

                costs = next;
            }

            best = Math.Min(best, costs.Min());
        }

        return best;

        void Decode(int state, int last)
        {
            for (int back = 0; back < reach; back++, state /= 3)
            {
                choice[last - back] = state % 3;
            }
        }

        double Added(int i) => banned == (i, choice[i]) ? double.PositiveInfinity
            : energies.SelfEnergies(i)[choice[i]] + tables[i].Sum(table => table[choice[table.First], choice[table.Second]]);
    }
}
