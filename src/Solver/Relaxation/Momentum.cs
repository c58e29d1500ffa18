using System.Buffers;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Relaxation;

/// <summary>Remembers the multipliers that a sweep ended with, so that the next sweep's move can be repeated.</summary>
/// <remarks>
/// A forward pass reads only the shifts at each link's earlier end, so they are the whole state. A constant added
/// to them changes nothing, and is taken out so that momentum cannot pile it up.
/// </remarks>
internal sealed class Momentum : IDisposable
{
    private readonly List<Link> _links;
    private readonly int[] _starts;
    private readonly double[] _before;

    public Momentum(Subproblem problem)
    {
        _links = problem.Links;
        _starts = ArrayPool<int>.Shared.Rent(_links.Count + 1);
        _starts[0] = 0;
        for (int k = 0; k < _links.Count; k++)
        {
            _starts[k + 1] = checked(_starts[k] + _links[k].EarlierEnd.Count);
        }

        _before = ArrayPool<double>.Shared.Rent(_starts[_links.Count]);
    }

    /// <summary>Adds the move since the last call, times a factor. That must be 0 in the first call.</summary>
    public void Extrapolate(double factor, WorkBudget budget) => budget.ForEach(_links.Count, 4L * _starts[_links.Count], k =>
    {
        Span<double> shift = _links[k].Shift(_links[k].EarlierEnd);
        Span<double> before = _before.AsSpan(_starts[k], shift.Length);
        if (factor == 0)
        {
            before.Clear();
        }

        Elementwise.Extrapolate(shift, Elementwise.Min(shift), before, factor);
    });

    public void Dispose()
    {
        ArrayPool<int>.Shared.Return(_starts);
        ArrayPool<double>.Shared.Return(_before);
    }
}
