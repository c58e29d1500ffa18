using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>Improves a carried assignment: frees a patch of strongly coupled positions, holds the rest, and solves the patch.</summary>
internal sealed class PatchSearch(int seed)
{
    /// <summary>A free position keeps this many rotamers of least r, and a quarter as many that best suit its neighbours now.</summary>
    private const int Candidates = 20;

    /// <summary>The work after which a patch is given up, in passes over it.</summary>
    private const int PassesPerPatch = 100;

    private readonly Random _random = new(seed);
    private double _size = 12;

    /// <summary>Tries patches for about the given work, and returns the improved assignment. The problem is only read.</summary>
    public int[] Run(Subproblem problem, PatchGuide guide, long work, SearchContext context)
    {
        long end = context.Budget.Work + work;
        var region = new Region(problem);
        int[] choice = problem.Carried();
        do
        {
            Grow(region, problem, guide, choice);
            Solve(region, guide, choice, context);
        }
        while (context.Budget.Work < end && !context.Budget.Exhausted);
        return choice;
    }

    // From a position where the assignment is likely to be poor, add the one that is most strongly tied to the patch so far, with
    // some noise.
    private void Grow(Region region, Subproblem problem, PatchGuide guide, int[] choice)
    {
        var ties = new Dictionary<Position, double>();
        var frontier = new PriorityQueue<Position, double>();
        Position one = problem.Positions[_random.Next(choice.Length)];
        Position other = problem.Positions[_random.Next(choice.Length)];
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
                    ties[neighbour] = ties.GetValueOrDefault(neighbour) + (guide.Coupling(link) * _random.NextDouble());
                    frontier.Enqueue(neighbour, -ties[neighbour]);
                }
            }
        }
    }

    private void Solve(Region region, PatchGuide guide, int[] choice, SearchContext context)
    {
        TableStack.Level level = context.NodeTables.Mark();
        Subproblem patch = region.Extract(
            position => position.Count <= Candidates ? null : Promising(position),
            (link, inner, self) => link.AddSlice(inner, choice[link.Other(inner).Order], self),
            context.NodeTables,
            context.Budget);
        int[] present = [.. region.Members.Select((position, k) => patch.Positions[k].IndexOf(position.Rotamers[choice[position.Order]]))];
        double energy = patch.EnergyOf(present);
        DepthFirstSearch search = new DepthFirstSearch(patch, energy - context.Noise, context, PassesPerPatch * patch.PassWork).Run(patch);
        context.NodeTables.Release(level);
        if (search.BestAmong(region.Members) is { } best)
        {
            for (int k = 0; k < best.Length; k++)
            {
                choice[region.Members[k].Order] = best[k];
            }
        }

        // Patches grow while they are proven to hold nothing better, and shrink when they are too hard to finish.
        _size = Math.Clamp(!search.Complete ? _size * 0.9 : search.Best is null ? _size * 1.04 : _size, 4, choice.Length + 4);

        int[] Promising(Position position)
        {
            double[] local = new double[position.Count];
            LagrangeHeuristic.LocalEnergies(position, choice, local);
            return [.. guide.Ranked(position)
                .Take(Candidates)
                .Union(Elementwise.Rank(local).Take(Candidates / 4))
                .Union([choice[position.Order]])
                .Order()];
        }
    }
}
