using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests;

public class GmecSolverTests
{
    [Theory]
    [MemberData(nameof(RandomProblems.Flavours), MemberType = typeof(RandomProblems))]
    public void Adjust_finds_and_proves_what_enumeration_finds(Flavour flavour)
    {
        for (int seed = 0; seed < 600; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            double optimum = Optimum(energies);
            foreach (SolverOptions options in (SolverOptions[])[new(), new() { Thresholds = Fixture.Tiny, Tolerance = 0 }])
            {
                Solution solution = GmecSolver.Solve(energies, options);
                Assert.True(
                    solution.Status == (double.IsFinite(optimum) ? SolveStatus.Optimal : SolveStatus.Infeasible),
                    $"seed {seed}: {solution.Status}");
                AssertSound(energies, optimum, solution, seed);
            }
        }
    }

    [Theory]
    [MemberData(nameof(RandomProblems.Flavours), MemberType = typeof(RandomProblems))]
    public void No_subgradient_bound_exceeds_the_optimum(Flavour flavour)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            AssertSound(
                energies,
                Optimum(energies),
                GmecSolver.Solve(energies, new SolverOptions { Method = SolverMethod.Subgradient, Patience = 10 }),
                seed);
        }
    }

    [Fact]
    public void A_problem_without_positions_has_its_constant_as_optimum()
    {
        var builder = new EnergySetBuilder();
        builder.AddConstant(2.5);
        Solution solution = GmecSolver.Solve(builder.Build(), new SolverOptions { Top = 3, Margins = true });

        Assert.Equal((SolveStatus.Optimal, 2.5, 1), (solution.Status, solution.Best!.Energy, solution.Ranked.Count));
    }

    internal static void AssertSound(EnergySet energies, double optimum, Solution solution, int seed)
    {
        double energy = solution.Best?.Energy ?? double.PositiveInfinity;
        string facts = $"seed {seed}: {solution.Status} {solution.LowerBound} to {energy}, optimum {optimum}";
        Assert.True(solution.LowerBound <= optimum + Slack(optimum), facts);
        Assert.True(
            solution.Status != SolveStatus.Optimal || (energy - solution.LowerBound <= 1e-6 && energy <= optimum + 1e-6 + Slack(optimum)),
            facts);
        Assert.Equal(solution.Status is SolveStatus.Optimal or SolveStatus.Feasible, solution.Best is not null);
        Assert.True(solution.Best is null || energies.EnergyOf(solution.Best.Rotamers) == energy, facts);
        Assert.Equal((solution.LowerBound, energy), (solution.Trace[^1].LowerBound, solution.Trace[^1].UpperBound));
        Assert.All(solution.Trace.Zip(solution.Trace.Skip(1)), pair =>
            Assert.True(pair.First.LowerBound <= pair.Second.LowerBound && pair.First.UpperBound >= pair.Second.UpperBound, facts));
    }
}
