using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>Which positions a subproblem links, by their indices in it. It holds for every copy, whatever rotamers that keeps.</summary>
internal sealed class LinkGraph
{
    public LinkGraph(Subproblem problem)
    {
        Ends = [.. problem.Links.Select(link => (link.EarlierEnd.Order, link.Other(link.EarlierEnd).Order))];
        List<Neighbour>[] neighbours = [.. problem.Positions.Select(position => new List<Neighbour>(position.Links.Count))];
        for (int link = 0; link < Ends.Length; link++)
        {
            neighbours[Ends[link].Earlier].Add(new Neighbour(Ends[link].Later, link));
            neighbours[Ends[link].Later].Add(new Neighbour(Ends[link].Earlier, link));
        }

        Neighbours = [.. neighbours.Select(list => list.OrderBy(neighbour => neighbour.Position).ToArray())];
        PositionBatches = Batches(Neighbours.Length, Ends.Length, i => Array.ConvertAll(Neighbours[i], neighbour => neighbour.Link));
    }

    public (int Earlier, int Later)[] Ends { get; }

    /// <summary>Of each position, in ascending order.</summary>
    public Neighbour[][] Neighbours { get; }

    /// <summary>All positions, in batches whose members are not neighbours.</summary>
    public int[][] PositionBatches { get; }

    /// <summary>Sorts items into batches whose members share no link, and so can be updated side by side in any order.</summary>
    public static int[][] Batches(int items, int links, Func<int, int[]> linksOf)
    {
        var batches = new List<List<int>>();
        var batchesOfLink = new List<int>?[links];

        // For each batch, the last item that was found to share a link with it.
        int[] barred = [.. Enumerable.Repeat(-1, items)];
        for (int item = 0; item < items; item++)
        {
            int[] own = linksOf(item);
            foreach (int link in own)
            {
                (batchesOfLink[link] ??= []).ForEach(batch => barred[batch] = item);
            }

            int place = barred.AsSpan().IndexOfAnyExcept(item);
            if (place == batches.Count)
            {
                batches.Add([]);
            }

            batches[place].Add(item);
            Array.ForEach(own, link => batchesOfLink[link]!.Add(place));
        }

        return [.. batches.Select(batch => batch.ToArray())];
    }

    /// <summary>The triangles whose two earliest positions are the ends of a link.</summary>
    public IEnumerable<Corners> TrianglesFrom(int link)
    {
        (int i, int j) = Ends[link];
        Neighbour[] ofI = Neighbours[i];
        Neighbour[] ofJ = Neighbours[j];
        for (int a = ofI.Length - 1, b = ofJ.Length - 1; ofI[a].Position > j && ofJ[b].Position > j;)
        {
            int order = ofI[a].Position - ofJ[b].Position;
            if (order == 0)
            {
                yield return new Corners(i, j, ofI[a].Position, link, ofI[a].Link, ofJ[b].Link);
            }

            a -= order >= 0 ? 1 : 0;
            b -= order <= 0 ? 1 : 0;
        }
    }

    public readonly record struct Neighbour(int Position, int Link);
}

/// <summary>Three positions I &lt; J &lt; K that are all linked, and their links.</summary>
internal readonly record struct Corners(int I, int J, int K, int IJ, int IK, int JK);
