using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Alternatives;

public class AlternativesTests
{
    [Theory]
    [MemberData(nameof(RandomProblems.Flavours), MemberType = typeof(RandomProblems))]
    public void Top_and_window_list_what_enumeration_lists(Flavour flavour)
    {
        for (int seed = 0; seed < 240; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            int? top = seed % 3 == 0 ? null : 1 + (seed * seed % 60);
            double? window = seed % 3 == 1 ? null : seed % 4 * (flavour == Flavour.LargeIntegers ? 2e8 : 0.5);
            CheckList(energies, Enumerate(energies), OptionsFor(seed) with { Top = top, Window = window }, seed);
        }
    }

    [Theory]
    [MemberData(nameof(RandomProblems.Flavours), MemberType = typeof(RandomProblems))]
    public void Margins_are_those_of_enumeration(Flavour flavour)
    {
        for (int seed = 0; seed < 300; seed++)
        {
            EnergySet energies = Make(flavour, seed);
            CheckMargins(energies, Enumerate(energies), OptionsFor(seed), seed);
        }
    }

    internal static void CheckList(EnergySet energies, List<(int[] Choice, double Energy)> enumerated, SolverOptions options, int seed)
    {
        double[] all = [.. enumerated.Select(assignment => assignment.Energy)];
        Solution solution = GmecSolver.Solve(energies, options);

        // Beside a clash of 1e22, rounding decides what is inside a window.
        int Within(double slack) =>
            Math.Min(options.Top ?? 10_000, all.Count(energy => options.Window is null || energy <= all[0] + options.Window + slack));
        Assert.True(solution.RankedStatus != ListStatus.Unfinished, $"seed {seed}");
        Assert.True(
            solution.Ranked.Count >= Within(1e-10) && solution.Ranked.Count <= Within(Slack(all.FirstOrDefault())),
            $"seed {seed}: {solution.Ranked.Count} of {Within(1e-10)}");
        Assert.Equal(solution.Ranked.Count, solution.Ranked.Select(assignment => string.Join(' ', assignment.Rotamers)).Distinct().Count());
        foreach ((Assignment listed, double expected) in solution.Ranked.Zip(all))
        {
            Assert.True(Math.Abs(listed.Energy - expected) <= Slack(expected), $"seed {seed}: {listed.Energy} for {expected}");
            Assert.Equal(expected, energies.EnergyOf(listed.Rotamers), Slack(expected));
        }
    }

    internal static void CheckMargins(EnergySet energies, List<(int[] Choice, double Energy)> all, SolverOptions options, int seed)
    {
        Solution solution = GmecSolver.Solve(energies, options with { Margins = true });

        Assert.Equal(all.Count == 0 ? 0 : energies.PositionCount, solution.Margins.Count);
        foreach (Margin margin in solution.Margins)
        {
            int other = all.FindIndex(assignment => assignment.Choice[margin.Position] != solution.Best!.Rotamers[margin.Position]);
            Assert.True(other < 0 == margin.ExtraEnergy is null && other < 0 == margin.RunnerUp is null, $"seed {seed}");
            if (other >= 0)
            {
                double expected = all[other].Energy;
                Assert.True(
                    Math.Abs(expected - all[0].Energy - margin.ExtraEnergy!.Value) <= Slack(expected),
                    $"seed {seed}: {margin.ExtraEnergy} for {expected - all[0].Energy}");
                Assert.NotEqual(solution.Best!.Rotamers[margin.Position], margin.RunnerUp);
                Assert.Equal(expected, all.First(next => next.Choice[margin.Position] == margin.RunnerUp).Energy, Slack(expected));
            }
        }
    }

    private static SolverOptions OptionsFor(int seed) => new() { Thresholds = seed % 5 == 0 ? Fixture.Tiny : new() };
}
