using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>A depth-first search of limited work from one open node. It only reads its root, so dives can run side by side.</summary>
internal sealed class Dive(Subproblem root, OpenNode node, double cutoff, double tolerance, long work)
{
    /// <summary>The nodes that it left open.</summary>
    public List<OpenNode> Postponed { get; } = [];

    /// <inheritdoc cref="DepthFirstSearch.ClosedBound"/>
    public double ClosedBound { get; private set; }

    /// <summary>Returns its best assignment of the root, if that is below the cutoff.</summary>
    public int[]? Run(SearchContext context)
    {
        DepthFirstSearch search = new DepthFirstSearch(root, cutoff, context, work, tolerance, Postponed.Add).RunOnCopy(root, node: node);
        ClosedBound = search.ClosedBound;
        return search.BestAmong(root.Positions);
    }
}
