using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Search;

/// <summary>A postponed node of a search, as the rotamers that each position may still take. It holds no tables.</summary>
internal sealed class OpenNode
{
    private readonly List<(int Id, int[] Rotamers)> _domains;

    /// <summary>The whole problem.</summary>
    public OpenNode(double bound) => (Bound, _domains) = (bound, []);

    public OpenNode(Subproblem node, double bound)
    {
        Bound = bound;
        _domains = node.Positions.ConvertAll(position =>
            (position.Id, position.Survivors() is { } kept ? Array.ConvertAll(kept, v => position.Rotamers[v]) : position.Rotamers));
        for (FoldedPosition? folded = node.Folded; folded is not null; folded = folded.Previous)
        {
            _domains.Add((folded.Id, folded.Rotamers));
        }

        Bytes = _domains.Sum(domain => 40 + (4L * domain.Rotamers.Length));
    }

    public double Bound { get; }

    /// <summary>At most the memory that it holds.</summary>
    public long Bytes { get; }

    /// <summary>Marks dead the rotamers of the search's root that this node lacks.</summary>
    public void Restrict(Subproblem root)
    {
        Dictionary<int, Position> positions = root.Positions.ToDictionary(position => position.Id);
        foreach ((int id, int[] rotamers) in _domains)
        {
            Position position = positions[id];
            for (int v = 0; v < position.Count; v++)
            {
                if (rotamers.AsSpan().BinarySearch(position.Rotamers[v]) < 0)
                {
                    position.Kill(v);
                }
            }
        }
    }
}
