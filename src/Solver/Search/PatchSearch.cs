using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Relaxation;

namespace SidechainLR.Solver.Search;

/// <summary>Improves a carried assignment: frees a patch of strongly coupled positions, holds the rest, and solves the patch.</summary>
internal sealed class PatchSearch(SearchContext context)
{
    /// <summary>A free position keeps this many rotamers of least r, and a quarter as many that best suit its neighbours now.</summary>
    private const int Candidates = 20;

    /// <summary>The rotamers of least r by which a link's strength is judged.</summary>
    private const int Sampled = 8;

    /// <summary>The work after which a patch is given up, in passes over it.</summary>
    private const int PassesPerPatch = 100;

    private readonly Random _random = new(1);
    private double _size = 12;

    /// <summary>Tries patches for about the given work. Needs drained multipliers, which rank the rotamers.</summary>
    public void Run(Subproblem problem, long work)
    {
        long end = context.Effort.Work + work;
        int[][] ranked = [.. problem.Positions.Select(position => Ranked(position.Reduced))];
        Dictionary<Link, double> coupling = Couplings(problem, ranked);
        var region = new Region(problem);
        int[] choice = problem.Carried();
        do
        {
            Grow(region, problem, coupling, choice);
            Solve(region, ranked, choice);
        }
        while (context.Effort.Work < end && !context.Effort.Exhausted);
        problem.Carry(choice);
    }

    private static int[] Ranked(ReadOnlySpan<double> energies)
    {
        int[] order = [.. Enumerable.Range(0, energies.Length)];
        Array.Sort(energies.ToArray(), order);
        return order;
    }

    /// <summary>How much two positions constrain each other: the mean |E| of their best rotamers, with clashes cut down to size.</summary>
    private static Dictionary<Link, double> Couplings(Subproblem problem, int[][] ranked)
    {
        double[] spreads = [.. problem.Positions.Select(position => position.Reduced[ranked[position.Order][Math.Min(Sampled, position.Count) - 1]]).Order()];
        double clash = spreads[spreads.Length / 2] + double.Epsilon;
        return problem.Links.ToDictionary(link => link, link =>
        {
            ReadOnlySpan<int> rows = ranked[link.First.Order].AsSpan(0, Math.Min(Sampled, link.First.Count));
            ReadOnlySpan<int> columns = ranked[link.Second.Order].AsSpan(0, Math.Min(Sampled, link.Second.Count));
            double sum = 0;
            foreach (int a in rows)
            {
                foreach (int b in columns)
                {
                    sum += Math.Min(clash, Math.Abs(link[a, b] - link[a, columns[0]] - link[rows[0], b] + link[rows[0], columns[0]]));
                }
            }

            return sum / (rows.Length * columns.Length);
        });
    }

    // From a position where the assignment is likely to be poor, add the one that is most strongly tied to the patch so far, with some noise.
    private void Grow(Region region, Subproblem problem, Dictionary<Link, double> coupling, int[] choice)
    {
        var ties = new Dictionary<Position, double>();
        var frontier = new PriorityQueue<Position, double>();
        (Position one, Position other) = (problem.Positions[_random.Next(choice.Length)], problem.Positions[_random.Next(choice.Length)]);
        Position centre = one.Slack(choice) >= other.Slack(choice) ? one : other;
        frontier.Enqueue(centre, 0);
        region.Clear();
        while (region.Members.Count < _size && frontier.TryDequeue(out Position? position, out _))
        {
            if (region.Add(position))
            {
                foreach (Link link in position.Links)
                {
                    Position neighbour = link.Other(position);
                    ties[neighbour] = ties.GetValueOrDefault(neighbour) + (coupling[link] * _random.NextDouble());
                    frontier.Enqueue(neighbour, -ties[neighbour]);
                }
            }
        }
    }

    private void Solve(Region region, int[][] ranked, int[] choice)
    {
        TableStack.Level level = context.NodeTables.Mark();
        Subproblem patch = region.Extract(
            position => position.Count <= Candidates ? null : Promising(position),
            (link, inner, self) => link.AddSlice(inner, choice[link.Other(inner).Order], self),
            context.NodeTables,
            context.Effort);
        int[] present = [.. region.Members.Select((position, k) => patch.Positions[k].IndexOf(position.Rotamers[choice[position.Order]]))];
        double energy = patch.EnergyOf(present);
        DepthFirstSearch search = new DepthFirstSearch(patch, energy - context.Noise, context, PassesPerPatch * patch.PassWork).Run(patch);
        context.NodeTables.Release(level);
        if (search.Best is { } best)
        {
            for (int k = 0; k < best.Length; k++)
            {
                choice[region.Members[k].Order] = region.Members[k].IndexOf(best[k]);
            }
        }

        // Patches grow while they are proven to hold nothing better, and shrink when they are too hard to finish.
        _size = Math.Clamp(!search.Complete ? _size * 0.9 : search.Best is null ? _size * 1.04 : _size, 4, choice.Length + 4);

        int[] Promising(Position position)
        {
            double[] local = new double[position.Count];
            LagrangeHeuristic.LocalEnergies(position, choice, local);
            return [.. ranked[position.Order].Take(Candidates).Union(Ranked(local).Take(Candidates / 4)).Union([choice[position.Order]]).Order()];
        }
    }
}
