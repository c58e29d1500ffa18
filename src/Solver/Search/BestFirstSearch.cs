using SidechainLR.Solver.Subproblems;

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
    private double _closedBound = double.PositiveInfinity;
    private long _serial;
    private long _openBytes;

    public BestFirstSearch(Subproblem root, double bound)
    {
        _root = root;
        Add(new OpenNode(bound));
    }

    /// <summary>No assignment below the cutoffs so far has less energy.</summary>
    public double Bound => Math.Min(_closedBound, _open.TryPeek(out OpenNode? node, out _) ? node.Bound : double.PositiveInfinity);

    public bool Finished => _open.Count == 0;

    /// <summary>Takes up to this many open nodes of least bound. Each dive must be run, and then passed to <see cref="Collect"/>.</summary>
    public List<Dive> Start(int most, double cutoff, double tolerance, Thresholds thresholds)
    {
        long work = (thresholds.DivePasses * _root.PassWork) << (int)Math.Min(20, _openBytes / OpenBytesPerDoubling);
        var dives = new List<Dive>();
        while (dives.Count < most && _open.TryDequeue(out OpenNode? node, out _))
        {
            _openBytes -= node.Bytes;
            if (node.Bound >= cutoff - tolerance)
            {
                _closedBound = Math.Min(_closedBound, node.Bound);
            }
            else
            {
                dives.Add(new Dive(_root, node, cutoff, tolerance, work));
            }
        }

        return dives;
    }

    public void Collect(Dive dive)
    {
        dive.Postponed.ForEach(Add);
        _closedBound = Math.Min(_closedBound, dive.ClosedBound);
    }

    private void Add(OpenNode node)
    {
        _open.Enqueue(node, (node.Bound, _serial++));
        _openBytes += node.Bytes;
    }
}
