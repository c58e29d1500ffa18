using SidechainLR.Solver.Alternatives;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;
using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Pruning;

/// <summary>Each rule by itself against enumeration. Every test also checks that its rule did remove something.</summary>
public class PruningTests
{
    public static TheoryData<Flavour> Moderate => [Flavour.Plain, Flavour.Ties, Flavour.Attractive];

    [Theory]
    [MemberData(nameof(Moderate))]
    [InlineData(Flavour.Clashes)]
    [InlineData(Flavour.MostlyForbidden)]
    [InlineData(Flavour.MixedScales)]
    public void Dead_end_elimination_keeps_an_optimum_and_widened_the_whole_window(Flavour flavour)
    {
        int killed = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            List<(int[] Choice, double Energy)> all = Enumerate(energies);
            Subproblem plain = Subproblem.Borrow(energies), widened = Subproblem.Borrow(energies);
            new DeadEndElimination(Challengers: 9).Repeat(plain, 0, new Fixture(energies).Budget);
            new DeadEndElimination(Challengers: 9, Needed: (_, _) => 1.5).Repeat(widened, 0, new Fixture(energies).Budget);

            killed += widened.Rotamers - widened.LivingRotamers;
            Assert.All(plain.Positions, position => Assert.True(position.Alive > 0));
            if (all is [{ Energy: var optimum }, ..])
            {
                Assert.Equal(optimum, all.First(assignment => Fixture.Survives(plain, assignment.Choice)).Energy, Slack(optimum));
                Assert.All(
                    all.TakeWhile(next => next.Energy < optimum + 1.5 - Slack(optimum)),
                    next => Assert.True(Fixture.Survives(widened, next.Choice)));
            }
        }

        Assert.True(killed > 20);
    }

    [Theory]
    [MemberData(nameof(Moderate))]
    public void Reduced_cost_fixing_keeps_every_assignment_below_the_cutoff(Flavour flavour)
    {
        int killed = 0;
        for (int seed = 0; seed < 300; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            List<(int[] Choice, double Energy)> all = Enumerate(energies);
            var fixture = new Fixture(energies, floatsFrom: seed % 2 == 0 ? 1 : int.MaxValue);
            double swept = fixture.Capped.Offset + MultiplierAdjustment.Sweep(
                fixture.Problem, 1 + (seed % 7), double.PositiveInfinity, fixture.Budget);
            double bound = fixture.Capped.Offset + MultiplierAdjustment.Normalise(fixture.Problem, fixture.Budget);
            double cutoff = all[0].Energy + 0.7;
            fixture.Problem.Positions.ForEach(position => position.Choice = -1);

            Assert.True(Math.Max(swept, bound) <= all[0].Energy + 1e-11, $"seed {seed}");
            Assert.True(ReducedCostFixing.Pass(fixture.Problem, cutoff - bound, fixture.Budget));
            Assert.All(
                all.TakeWhile(next => next.Energy < cutoff - 1e-9), next => Assert.True(Fixture.Survives(fixture.Problem, next.Choice)));
            killed += fixture.Problem.Rotamers - fixture.Problem.LivingRotamers;
        }

        Assert.True(killed > 300);
    }

    [Theory]
    [MemberData(nameof(Moderate))]
    [InlineData(Flavour.Frustrated)]
    public void Folding_keeps_the_optimum_and_lifts_it_back(Flavour flavour)
    {
        int folded = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            List<(int[] Choice, double Energy)> all = Enumerate(energies);
            var fixture = new Fixture(energies, floatsFrom: seed % 2 == 0 ? 1 : int.MaxValue);
            Folding.FoldAll(fixture.Problem, fixture.Linked.Tables, fixture.Budget);
            int[] rest = [.. fixture.Problem.Positions.Select(position => all[0].Choice[position.Id])];
            int[] lifted = new int[energies.PositionCount];
            fixture.Problem.Lift(rest, lifted);

            Assert.Equal(all[0].Energy, fixture.Capped.Offset + fixture.Problem.EnergyOf(rest), 1e-9);
            Assert.Equal(all[0].Energy, energies.EnergyOf(lifted), 1e-9);
            Assert.All(fixture.Problem.Positions, position => Assert.True(position.Count > 1 && position.Links.Count > 2));
            folded += energies.PositionCount - rest.Length;
        }

        Assert.True(folded > 100);
    }

    [Fact]
    public void Narrowing_shrinks_a_problem_to_its_window()
    {
        EnergySet energies = Ring(positions: 12, rotamers: 6, reach: 1, seed: 3);
        var fixture = new Fixture(energies);
        fixture.Problem.Carry(GmecSolver.Solve(energies).Best!.Choice);
        Enumeration.Narrow(fixture.Problem, window: 1e-6, fixture.Context);

        Assert.Empty(fixture.Problem.Positions);
    }
}
