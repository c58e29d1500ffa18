using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;
using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Relaxation;

public class SubgradientTests
{
    [Fact]
    public void Pi_halves_after_the_patience_and_the_method_stops_below_the_floor()
    {
        var options = new SolverOptions { Method = SolverMethod.Subgradient, InitialStep = 1, Patience = 4, StepFloor = 0.1 };
        Solution solution = GmecSolver.Solve(Ring(positions: 12, rotamers: 4, reach: 4, seed: 2), options);
        double[] steps = [.. solution.Trace.Select(point => point.Step).OfType<double>()];

        Assert.Equal((SolveStatus.Feasible, StopReason.Finished), (solution.Status, solution.StopReason));
        Assert.Equal([1, 0.5, 0.25, 0.125], steps.Distinct());
        Assert.All(steps.CountBy(step => step), run => Assert.True(run.Value >= 4));
    }

    [Fact]
    public void Mu_stays_at_or_above_zero_while_lambda_takes_either_sign()
    {
        var multipliers = new List<(bool IsLambda, double Value)>();
        foreach (Flavour flavour in (Flavour[])[Flavour.Attractive, Flavour.Plain])
        {
            var fixture = new Fixture(Make(flavour, seed: 4));
            var relaxation = new Subgradient(fixture.Problem, fixture.Budget);
            for (int iteration = 0; iteration < 50; iteration++)
            {
                relaxation.Evaluate();
                relaxation.Step(0.1);
            }

            foreach (Link link in fixture.Problem.Links)
            {
                multipliers.AddRange(link.Shift(link.First).ToArray().Select(shift => (link.InNPlus, -shift)));
            }
        }

        Assert.DoesNotContain(multipliers, m => !m.IsLambda && m.Value < 0);
        Assert.Contains(multipliers, m => !m.IsLambda && m.Value > 0);
        Assert.Contains(multipliers, m => m.IsLambda && m.Value < 0);
    }
}
