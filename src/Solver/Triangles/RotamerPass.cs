using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>
/// Visits every position with all its rotamers, and derives the bounds: L = constant + Σ min r + Σ min c + Σ min of each triangle's
/// own term. This pass is all that a proof relies on. It assumes nothing about the multipliers that it is given.
/// </summary>
/// <remarks>
/// A visit pulls each link's minima into r, and hands r − min r back in shares. Afterwards those links have c ≥ 0, and r is
/// constant. Before the handing back, r(v) − min r is what any assignment with v pays above the bound of that moment.
/// </remarks>
internal sealed class RotamerPass
{
    /// <summary>Far more than the share of the largest shift by which a few sums with it can err.</summary>
    private const double RoundingAllowance = 1.0 / (1L << 48);

    private readonly Subproblem _problem;
    private readonly TriangleTerms _terms;
    private readonly bool[] _visited;

    // By position: min r after its visit, and the minima of the terms that the visit replaced by that.
    private readonly double[] _least;
    private readonly double[] _replaced;
    private readonly double[] _largestShifts;
    private readonly double[] _boundsAtVisits;

    /// <summary>Runs the pass, and leaves r − min r in each <see cref="Position.Reduced"/>.</summary>
    public RotamerPass(Subproblem problem, TriangleTerms terms, double noise, WorkBudget budget)
    {
        _problem = problem;
        _terms = terms;
        _visited = new bool[problem.Positions.Count];
        _least = new double[_visited.Length];
        _replaced = new double[_visited.Length];
        _largestShifts = new double[_visited.Length];
        _boundsAtVisits = new double[_visited.Length];
        foreach (int[] batch in terms.Graph.PositionBatches)
        {
            budget.ForEach(batch.Length, 2 * batch.Sum(i => problem.Positions[i].PassWork), k => Visit(batch[k]));
        }

        Bound = problem.Constant + _least.Sum() + terms.LeastSum(budget) - noise - (RoundingAllowance * _largestShifts.Sum());
        double bound = Bound;
        foreach (int i in terms.Graph.PositionBatches.SelectMany(batch => batch).Reverse())
        {
            _boundsAtVisits[i] = bound;
            bound -= _least[i] - _replaced[i];
        }
    }

    public double Bound { get; }

    /// <summary>Moves r − min r, which must be in <see cref="Position.Reduced"/>, from a position to its links.</summary>
    public static void HandOut(Subproblem problem, TriangleTerms terms, Position position)
    {
        LinkGraph.Neighbour[] neighbours = terms.Graph.Neighbours[position.Order];
        double weights = neighbours.Sum(neighbour => terms.Weight(neighbour.Link));
        foreach ((_, int link) in neighbours)
        {
            Span<double> shift = problem.Links[link].Shift(position);
            Elementwise.AddScaled(shift, -terms.Weight(link) / weights, position.Reduced, 0, shift);
        }
    }

    /// <summary>No assignment with this rotamer has less energy.</summary>
    public double BoundWith(Position position, int rotamer) => _boundsAtVisits[position.Order] + position.Reduced[rotamer];

    private void Visit(int i)
    {
        Position position = _problem.Positions[i];
        Span<double> pulled = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        Span<double> before = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        Span<double> reduced = position.Reduced;
        position.Self.CopyTo(before);
        position.Self.CopyTo(reduced);
        double replaced = 0;
        double largestShifts = 0;
        foreach ((int neighbour, int link) in _terms.Graph.Neighbours[i])
        {
            Span<double> shift = _problem.Links[link].Shift(position);
            MinTowards(link, position, pulled);
            replaced += _visited[neighbour] ? 0 : Elementwise.LeastDifference(pulled, shift);
            largestShifts += Elementwise.LargestMagnitude(shift) + Elementwise.LargestMagnitude(pulled);
            Elementwise.Add(shift, before);
            Elementwise.Add(pulled, reduced);
            pulled.CopyTo(shift);
        }

        _replaced[i] = replaced + Elementwise.Min(before);
        _largestShifts[i] = largestShifts;
        _least[i] = Elementwise.Min(reduced);
        _visited[i] = true;
        Elementwise.ShiftAndClamp(reduced, _least[i], double.PositiveInfinity);
        HandOut(_problem, _terms, position);
    }

    private void MinTowards(int index, Position end, Span<double> result)
    {
        Link link = _problem.Links[index];
        if (_terms.Touches(index))
        {
            using var grouped = new GroupedLink(link, index, _terms);
            grouped.MinTowards(end, result);
        }
        else
        {
            link.MinTowards(end, link.Shift(link.Other(end)), result);
        }
    }
}
