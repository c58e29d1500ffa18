using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>A split of one position's rotamers in two, with the more promising side first.</summary>
/// <remarks>
/// Banning one rotamer barely moves the bound, as a near twin takes its place. So the rotamers are divided by how they
/// treat their neighbours: those like the favourite, and those like its most different rival.
/// </remarks>
internal sealed record Branching(Position Position, bool[] InFirst)
{
    /// <summary>A neighbour's rotamers count when their r is within this share of the gap.</summary>
    private const double Plausible = 0.1;

    /// <summary>The distance from the favourite that one unit of a rival's r must make up for.</summary>
    private const double RivalPenalty = 5;

    /// <summary>
    /// Splits where a good assignment pays most above the bound. Needs normalised multipliers and two rotamers everywhere.
    /// </summary>
    public static Branching Choose(Subproblem node, int[] choice, double gap)
    {
        Position position = node.Positions.MaxBy(next => (next.Slack(choice) + (1e-9 * gap)) * next.Links.Count / next.Count)!;
        int favourite = Elementwise.ArgMin(position.Reduced);
        double[] fromFavourite = Distances(position, favourite, gap);
        int rival = Enumerable.Range(0, position.Count)
            .Where(v => v != favourite)
            .MaxBy(v => fromFavourite[v] - (RivalPenalty * position.Reduced[v]));
        double[] fromRival = Distances(position, rival, gap);
        return new Branching(position, [.. Enumerable.Range(0, position.Count).Select(IsLikeFavourite)]);

        bool IsLikeFavourite(int v) => v == favourite || (v != rival && fromFavourite[v] < fromRival[v]);
    }

    /// <summary>Marks dead exactly the rotamers of the other side.</summary>
    public void Take(bool first)
    {
        Position.Revive();
        for (int v = 0; v < InFirst.Length; v++)
        {
            if (InFirst[v] != first)
            {
                Position.Kill(v);
            }
        }
    }

    // distance[v] = Σ_j max over plausible u of (|E_uv − E_u,from| − r(u)), where all energies beyond the gap are alike.
    private static double[] Distances(Position position, int from, double gap)
    {
        double[] distance = new double[position.Count];
        double[] most = new double[position.Count];
        double[] energy = new double[position.Count];
        foreach (Link link in position.Links)
        {
            ReadOnlySpan<double> reduced = link.Other(position).Reduced;
            Array.Clear(most);
            for (int u = 0; u < reduced.Length; u++)
            {
                if (reduced[u] <= Plausible * gap)
                {
                    Array.Clear(energy);
                    link.AddSlice(position, u, energy);
                    Elementwise.ShiftAndClamp(energy, 0, gap);
                    for (int v = 0; v < energy.Length; v++)
                    {
                        most[v] = double.MaxNative(most[v], Math.Abs(energy[v] - energy[from]) - reduced[u]);
                    }
                }
            }

            Elementwise.Add(most, distance);
        }

        return distance;
    }
}
