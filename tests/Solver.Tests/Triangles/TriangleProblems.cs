using static SidechainLR.Solver.Tests.RandomProblems;

namespace SidechainLR.Solver.Tests.Triangles;

/// <summary>Enumerable problems on which triangles have work to do, and thresholds that force them on.</summary>
internal static class TriangleProblems
{
    /// <summary>Two groups at first, so that even three rotamers are lumped. Odd seeds also take the paths of large problems.</summary>
    public static Thresholds Forced(int seed) => (seed % 2 == 0 ? new Thresholds() : Fixture.Tiny) with
    {
        TrianglesAtOnce = true,
        TriangleRivals = seed % 3 * 2,
        FirstGroups = 2,
        MoreGroups = seed % 5 == 0 ? 0 : 1,
    };

    /// <summary>
    /// Rotamers come in two or three kinds, and like kinds repel, so that pairs can agree where no three positions do. The flavour
    /// adds its own energies to some entries. Some rotamers do not feel some neighbours, which gives rows and columns of zeros.
    /// </summary>
    public static EnergySet Frustrated(Flavour flavour, int seed)
    {
        var random = new Random((seed * 37) + (int)flavour);
        int positions = random.Next(4, 7);
        int kinds = random.Next(2, 4);
        var builder = new EnergySetBuilder();
        for (int i = 0; i < positions; i++)
        {
            int count = random.Next(2, positions == 4 ? 11 : 6);
            builder.AddPosition([.. Enumerable.Range(0, count).Select(_ => Noise())]);
        }

        for (int i = 0; i < positions; i++)
        {
            foreach (int j in Enumerable.Range(0, i).Where(_ => random.Next(8) > 0))
            {
                (int first, int second) = random.Next(2) == 0 ? (i, j) : (j, i);
                bool[] rowFeels = Feels(first);
                bool[] columnFeels = Feels(second);
                builder.AddPair(first, second, [..
                    from a in Enumerable.Range(0, rowFeels.Length)
                    from b in Enumerable.Range(0, columnFeels.Length)
                    select rowFeels[a] && columnFeels[b] ? (a % kinds == b % kinds ? 2 : -1) + Noise() : 0]);
            }
        }

        builder.Limit = flavour == Flavour.Limited ? random.Next(-12, 2) : double.PositiveInfinity;
        return builder.Build();

        bool[] Feels(int position) => [.. Enumerable.Range(0, builder.RotamerCount(position)).Select(_ => random.Next(8) > 0)];

        double Noise() => random.Next(4) == 0 ? Energy(flavour, random) : flavour == Flavour.Ties ? 0 : 0.3 * random.NextDouble();
    }
}
