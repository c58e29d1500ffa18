using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>A division of a position's rotamers into groups, each of which its triangles see as one state. Immutable.</summary>
/// <remarks>Groups are only ever split or emptied. A part inherits its parent's multipliers, so no term changes its value.</remarks>
internal sealed class Grouping
{
    // The energy set's indices of the rotamers that GroupOf is about.
    private readonly int[] _rotamers;

    private Grouping(int[] rotamers, int[] groupOf, List<int> parents)
    {
        _rotamers = rotamers;
        GroupOf = groupOf;
        Count = parents.Count;
        Parents = [.. parents, .. Enumerable.Repeat(parents[^1], Pad(Count) - Count)];
    }

    public int[] GroupOf { get; }

    public int Count { get; }

    /// <summary>The count, rounded up to whole vectors.</summary>
    public int Padded => Parents.Length;

    /// <summary>For each group and the padding, the group that it came from when the tables were last laid out.</summary>
    public int[] Parents { get; }

    public static int Pad(int groups) => (groups + MinPlusProduct.Width - 1) / MinPlusProduct.Width * MinPlusProduct.Width;

    public static Grouping Whole(Position position) => new(position.Rotamers, new int[position.Count], [0]);

    /// <summary>The groups that are left among the position's present rotamers. Their parents are the groups of this one.</summary>
    public Grouping Among(Position position)
    {
        int[] groupOf = new int[position.Count];
        int[] heirs = [.. Enumerable.Repeat(-1, Count)];
        var parents = new List<int>();
        for (int v = 0, before = 0; v < groupOf.Length; v++)
        {
            before = Array.IndexOf(_rotamers, position.Rotamers[v], before);
            int parent = GroupOf[before];
            if (heirs[parent] < 0)
            {
                heirs[parent] = parents.Count;
                parents.Add(parent);
            }

            groupOf[v] = heirs[parent];
        }

        return new Grouping(position.Rotamers, groupOf, parents);
    }

    /// <summary>A finer grouping with the same parents. Every group of it must have a member, and lie within one of this.</summary>
    public Grouping Refined(int[] groupOf, int count)
    {
        int[] parents = new int[count];
        for (int v = 0; v < groupOf.Length; v++)
        {
            parents[groupOf[v]] = Parents[GroupOf[v]];
        }

        return new Grouping(_rotamers, groupOf, [.. parents]);
    }
}
