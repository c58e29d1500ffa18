using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>A postponed node of a search, as the rotamers that each position may still take. It holds no tables.</summary>
internal sealed class OpenNode
{
    private readonly List<(int Id, int[] Rotamers)> _domains;

    /// <summary>The whole problem.</summary>
    public OpenNode(double bound)
    {
        Bound = bound;
        _domains = [];
    }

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

    /// <summary>The rotamers that it leaves at each position of the search's root; null for all.</summary>
    public int[]?[] KeptOf(Subproblem root)
    {
        Dictionary<int, int[]> domains = _domains.ToDictionary();
        return [.. root.Positions.Select(position =>
            domains.TryGetValue(position.Id, out int[]? rotamers) && rotamers.Length < position.Count
                ? Array.ConvertAll(rotamers, position.IndexOf)
                : null)];
    }
}
