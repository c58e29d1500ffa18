namespace SidechainLR.Solver.Tests;

public enum Flavour
{
    Plain,
    Ties,
    Attractive,
    Clashes,
    Forbidden,
    MostlyForbidden,
    Frustrated,
    OnePosition,
    NoPairs,
    Limited,
    LargeIntegers,
    MixedScales,
}

/// <summary>Seeded problems that are small enough to enumerate.</summary>
internal static class RandomProblems
{
    public static TheoryData<Flavour> Flavours => [.. Enum.GetValues<Flavour>()];

    public static EnergySet Make(Flavour flavour, int seed)
    {
        var random = new Random((seed * 31) + (int)flavour);
        bool frustrated = flavour == Flavour.Frustrated;
        int positions = flavour == Flavour.OnePosition ? 1 : frustrated ? random.Next(5, 10) : random.Next(2, 8);
        double density = flavour == Flavour.NoPairs ? 0 : random.Next(3) == 0 ? 0.45 : 1;
        var builder = new EnergySetBuilder();
        for (int i = 0; i < positions; i++)
        {
            int count = frustrated ? random.Next(2, 4) : random.Next(1, positions < 5 ? 10 : 5);
            builder.AddPosition([.. Enumerable.Range(0, count).Select(_ => frustrated ? 0.1 * random.Next(2) : Energy(flavour, random))]);
        }

        for (int i = 0; i < positions; i++)
        {
            for (int j = i + 1; j < positions; j++)
            {
                if (random.NextDouble() < density)
                {
                    (int first, int second) = random.Next(2) == 0 ? (i, j) : (j, i);
                    int columns = builder.RotamerCount(second);
                    builder.AddPair(first, second, [.. Enumerable.Range(0, builder.RotamerCount(first) * columns)
                        .Select(at => frustrated ? Repulsion(at / columns == at % columns, random) : Energy(flavour, random))]);
                }
            }
        }

        builder.AddConstant(random.Next(-3, 4));
        builder.Limit = flavour == Flavour.Limited ? random.Next(-12, 4) : double.PositiveInfinity;
        return builder.Build();
    }

    /// <summary>Too large to enumerate, and loose enough to need a search: positions on a ring, linked to those within reach.</summary>
    public static EnergySet Ring(int positions, int rotamers, int reach, int seed)
    {
        var random = new Random(seed);
        var builder = new EnergySetBuilder();
        for (int i = 0; i < positions; i++)
        {
            builder.AddPosition([.. Enumerable.Range(0, rotamers).Select(_ => random.NextDouble())]);
        }

        for (int i = 0; i < positions; i++)
        {
            for (int step = 1; step <= reach; step++)
            {
                builder.AddPair(
                    i, (i + step) % positions, [.. Enumerable.Range(0, rotamers * rotamers).Select(_ => random.NextDouble() - 0.5)]);
            }
        }

        return builder.Build();
    }

    /// <summary>Every allowed assignment, lowest first.</summary>
    public static List<(int[] Choice, double Energy)> Enumerate(EnergySet energies) =>
    [
        .. Assignments([.. Enumerable.Range(0, energies.PositionCount).Select(energies.RotamerCount)])
            .Select(choice => (Choice: choice, Energy: energies.EnergyOf(choice)))
            .Where(assignment => double.IsFinite(assignment.Energy))
            .OrderBy(assignment => assignment.Energy),
    ];

    /// <summary>Every way to choose among these numbers of rotamers.</summary>
    public static IEnumerable<int[]> Assignments(int[] counts)
    {
        int[] choice = new int[counts.Length];
        for (int carry = 0; carry < choice.Length;)
        {
            yield return [.. choice];
            for (carry = 0; carry < choice.Length && ++choice[carry] == counts[carry]; carry++)
            {
                choice[carry] = 0;
            }
        }
    }

    public static double Optimum(EnergySet energies) => Enumerate(energies) is [var best, ..] ? best.Energy : double.PositiveInfinity;

    /// <summary>The rounding that a sum of this size may carry.</summary>
    public static double Slack(double energy) => double.IsFinite(energy) ? 1e-8 + (1e-12 * Math.Abs(energy)) : 0;

    private static double Repulsion(bool alike, Random random) => alike ? 1 + (0.01 * random.Next(3)) : 0;

    public static double Energy(Flavour flavour, Random random)
    {
        double plain = (4 * random.NextDouble()) - 2;
        double roll = random.NextDouble();
        return flavour switch
        {
            Flavour.Ties => random.Next(2),
            Flavour.Limited => random.Next(-2, 3),
            Flavour.Attractive => roll < 0.4 ? 0 : -Math.Abs(plain),
            Flavour.Clashes => roll < 0.25 ? 1e22 * random.Next(1, 4) : plain,
            Flavour.Forbidden => roll < 0.15 ? double.PositiveInfinity : plain,
            Flavour.MostlyForbidden => roll < 0.4 ? double.PositiveInfinity : plain,
            Flavour.LargeIntegers => random.Next(1_000_000_000),
            Flavour.MixedScales => roll < 0.1
                ? double.PositiveInfinity
                : roll < 0.4 ? Math.Pow(10, 25 * random.NextDouble()) : 1e-3 * plain,
            _ => plain,
        };
    }
}
