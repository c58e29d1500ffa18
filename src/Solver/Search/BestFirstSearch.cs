using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Search;

/// <summary>
/// Dives from the open node of least bound, again and again, so that the bound of the whole rises while memory stays small.
/// The root must not lose a rotamer or a position meanwhile.
/// </summary>
internal sealed class BestFirstSearch
{
    /// <summary>Dives grow longer with every multiple of this that the open nodes hold, so that fewer are added.</summary>
    private const long OpenBytesPerDoubling = 16 << 20;

    private readonly PriorityQueue<OpenNode, (double Bound, long Serial)> _open = new();
    private readonly Subproblem _root;
    private readonly SearchContext _context;
    private double _closedBound = double.PositiveInfinity;
    private long _serial;
    private long _openBytes;

    public BestFirstSearch(Subproblem root, double bound, SearchContext context)
    {
        (_root, _context) = (root, context);
        Add(new OpenNode(bound));
    }

    /// <summary>No assignment below the cutoffs so far has less energy.</summary>
    public double Bound => Math.Min(_closedBound, _open.TryPeek(out OpenNode? node, out _) ? node.Bound : double.PositiveInfinity);

    public bool Finished => _open.Count == 0;

    /// <summary>Makes one dive, and returns its best assignment of the root if that is below the cutoff.</summary>
    public int[]? Dive(double cutoff, double tolerance)
    {
        OpenNode node = _open.Dequeue();
        _openBytes -= node.Bytes;
        long work = (_context.Effort.Scales.DivePasses * _root.PassWork) << (int)Math.Min(20, _openBytes / OpenBytesPerDoubling);
        node.Restrict(_root);
        DepthFirstSearch search = new DepthFirstSearch(_root, cutoff, _context, work, tolerance, Add).RunOnCopy(_root, node.Bound);
        _root.Positions.ForEach(position => position.Revive());
        _closedBound = Math.Min(_closedBound, search.ClosedBound);
        return search.Best is { } best ? [.. _root.Positions.Select(position => position.IndexOf(best[position.Order]))] : null;
    }

    private void Add(OpenNode node)
    {
        _open.Enqueue(node, (node.Bound, _serial++));
        _openBytes += node.Bytes;
    }
}
