using System.Buffers;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>Splits the groups that hold the bound down, so that rotamers that treat their neighbours alike stay together.</summary>
/// <remarks>
/// A group has the least energy of its members towards each neighbour, so one of unlike rotamers looks better than any of them.
/// Each group is led by its rotamer of least r. The best rotamers that lead none found new groups, and the other members join
/// the leader nearest to them. Nearness is by the energies towards each neighbour's best rotamers.
/// </remarks>
internal sealed class GroupSplitter
{
    /// <summary>The rotamers of each neighbour by which two rotamers are compared.</summary>
    private const int Probes = 3;

    private readonly int[][] _ranked;
    private readonly double _clash;

    /// <param name="problem">Its r ranks the rotamers.</param>
    /// <param name="clash">Energies above this are all alike.</param>
    /// <param name="budget">Counts the work.</param>
    public GroupSplitter(Subproblem problem, double clash, WorkBudget budget)
    {
        _clash = clash;
        _ranked = new int[problem.Positions.Count][];
        budget.ForEach(_ranked.Length, problem.PassWork / 8, i => _ranked[i] = Elementwise.Rank(problem.Positions[i].Reduced));
    }

    /// <summary>Splits the groups whose parents are marked, until there are at most the given number.</summary>
    public Grouping Split(Position position, Grouping grouping, bool[] marked, int most)
    {
        int[] leaders = [.. Enumerable.Repeat(-1, grouping.Count)];
        var followers = new List<int>();
        foreach (int v in _ranked[position.Order])
        {
            int group = grouping.GroupOf[v];
            if (leaders[group] < 0)
            {
                leaders[group] = v;
            }
            else if (marked[grouping.Parents[group]])
            {
                followers.Add(v);
            }
        }

        int founders = Math.Min(followers.Count, most - grouping.Count);
        if (founders <= 0)
        {
            return grouping;
        }

        int[] groupOf = [.. grouping.GroupOf];
        for (int k = 0; k < founders; k++)
        {
            groupOf[followers[k]] = grouping.Count + k;
        }

        if (followers.Count > founders)
        {
            JoinNearest(position, grouping, leaders, followers[..founders], followers[founders..], groupOf);
        }

        return grouping.Refined(groupOf, grouping.Count + founders);
    }

    private void JoinNearest(Position position, Grouping before, int[] leaders, List<int> founders, List<int> others, int[] groupOf)
    {
        int length = Grouping.Pad(Probes * position.Links.Count);
        float[] profiles = ArrayPool<float>.Shared.Rent(length * position.Count);
        Describe(position, profiles.AsSpan(0, length * position.Count), length);
        foreach (int v in others)
        {
            float nearest = Distance(v, leaders[before.GroupOf[v]]);
            foreach (int founder in founders)
            {
                if (before.GroupOf[founder] == before.GroupOf[v] && Distance(v, founder) is var distance && distance < nearest)
                {
                    nearest = distance;
                    groupOf[v] = groupOf[founder];
                }
            }
        }

        ArrayPool<float>.Shared.Return(profiles);

        float Distance(int v, int u) => PaddedFloats.Distance(profiles.AsSpan(v * length, length), profiles.AsSpan(u * length, length));
    }

    /// <summary>For each rotamer, its energies towards the probes, as shares of a clash.</summary>
    private void Describe(Position position, Span<float> profiles, int length)
    {
        Span<double> energies = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        double scale = 1 / _clash;
        profiles.Clear();
        int probe = 0;
        foreach (Link link in position.Links)
        {
            int[] ranked = _ranked[link.Other(position).Order];
            foreach (int u in ranked.AsSpan(0, Math.Min(Probes, ranked.Length)))
            {
                if (link.FloatTable is { } floats)
                {
                    floats.CopyRaisedSlice(position == link.First, u, energies);
                }
                else
                {
                    energies.Clear();
                    link.AddSlice(position, u, energies);
                }

                for (int v = 0; v < energies.Length; v++)
                {
                    profiles[(v * length) + probe] = (float)double.ClampNative(scale * energies[v], -1, 1);
                }

                probe++;
            }
        }
    }
}
