using SidechainLR.Solver.Kernels;

namespace SidechainLR.Solver.Subproblems;

/// <summary>
/// What is needed to choose a folded position's rotamer once its neighbours have theirs. Immutable, and linked to the
/// positions folded before it, so that the nodes of a search share their history.
/// </summary>
internal sealed class FoldedPosition
{
    private readonly double[] _self = [];
    private readonly Neighbour[] _neighbours = [];

    /// <summary>A position whose rotamer is decided.</summary>
    public FoldedPosition(int id, int rotamer, FoldedPosition? previous)
    {
        Id = id;
        Rotamers = [rotamer];
        Previous = previous;
    }

    /// <summary>A position that follows its neighbours. Its tables must not be changed or released afterwards.</summary>
    public FoldedPosition(Position position, FoldedPosition? previous)
    {
        Id = position.Id;
        Rotamers = position.Rotamers;
        Previous = previous;
        _self = position.Self.ToArray();
        _neighbours = [.. position.Links.Select(link => link.First == position
            ? new Neighbour(link.Second.Id, link.Second.Rotamers, link.Storage, link.Offset, link.Second.Count, 1)
            : new Neighbour(link.First.Id, link.First.Rotamers, link.Storage, link.Offset, 1, position.Count))];
    }

    public int Id { get; }

    /// <summary>The rotamers it may still take.</summary>
    public int[] Rotamers { get; }

    public FoldedPosition? Previous { get; }

    public int BestGiven(int[] rotamers)
    {
        if (Rotamers.Length == 1)
        {
            return Rotamers[0];
        }

        Span<double> energy = Scratch.Fit(stackalloc double[Scratch.Size], _self.Length);
        _self.CopyTo(energy);
        foreach (Neighbour neighbour in _neighbours)
        {
            int start = neighbour.Offset + (neighbour.Rotamers.AsSpan().BinarySearch(rotamers[neighbour.Id]) * neighbour.Stride);
            for (int v = 0; v < energy.Length; v++)
            {
                energy[v] += neighbour.Storage[start + (v * neighbour.OwnStride)];
            }
        }

        return Rotamers[Elementwise.ArgMin(energy)];
    }

    private readonly record struct Neighbour(int Id, int[] Rotamers, double[] Storage, int Offset, int OwnStride, int Stride);
}
