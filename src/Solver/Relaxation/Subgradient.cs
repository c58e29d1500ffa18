using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Relaxation;

/// <summary>Subgradient optimisation of L = Σ_i min r + Σ_D′ min(0, c), the relaxation of Mourad and Kohlbacher.</summary>
/// <remarks>
/// Links in N⁺ carry λ, free in sign; the others carry μ ≥ 0. There a pair outside D′ has E = 0, so c = μ + μ′ ≥ 0 and
/// it never enters the sum: whole tables can go through the vector kernel.
/// </remarks>
internal sealed class Subgradient
{
    private readonly Subproblem _problem;
    private readonly WorkBudget _budget;

    // For each link, G of its first position's rotamers and then of its second's.
    private readonly double[][] _gradients;
    private readonly (double Energy, double SquaredNorm)[] _terms;

    public Subgradient(Subproblem problem, WorkBudget budget)
    {
        _problem = problem;
        _budget = budget;
        _gradients = [.. problem.Links.Select(link => new double[link.First.Count + link.Second.Count])];
        _terms = new (double, double)[problem.Links.Count];
        Relaxed = new int[problem.Positions.Count];
    }

    /// <summary>The rotamers with x_vv = 1 in the last subproblem.</summary>
    public int[] Relaxed { get; }

    /// <summary>ΣG² of the last subproblem.</summary>
    public double SquaredNorm { get; private set; }

    /// <summary>Solves the subproblem for the present multipliers, and returns L.</summary>
    public double Evaluate()
    {
        double bound = _problem.Constant;
        foreach (Position position in _problem.Positions)
        {
            bound += MultiplierAdjustment.ReduceSelf(position);
            Relaxed[position.Order] = Elementwise.ArgMin(position.Reduced);
        }

        _budget.ForEach(_terms.Length, _problem.PassWork, EvaluateLink);
        SquaredNorm = 0;
        foreach ((double energy, double squaredNorm) in _terms)
        {
            bound += energy;
            SquaredNorm += squaredNorm;
        }

        return bound;
    }

    /// <summary>m += length · G, then μ = max(0, μ).</summary>
    public void Step(double length)
    {
        for (int k = 0; k < _gradients.Length; k++)
        {
            Link link = _problem.Links[k];
            Move(link.Shift(link.First), _gradients[k], length, link.InNPlus);
            Move(link.Shift(link.Second), _gradients[k].AsSpan(link.First.Count), length, link.InNPlus);
        }
    }

    private static void Move(Span<double> shift, ReadOnlySpan<double> gradient, double length, bool free)
    {
        Elementwise.AddScaled(shift, -length, gradient, 0, shift);
        if (!free)
        {
            Elementwise.ShiftAndClamp(shift, 0, 0);
        }
    }

    private void EvaluateLink(int k)
    {
        Link link = _problem.Links[k];
        Span<double> rows = _gradients[k].AsSpan(0, link.First.Count);
        Span<double> columns = _gradients[k].AsSpan(link.First.Count);
        double energy = NegativePairs.Sum(link.Table, link.Shift(link.First), link.Shift(link.Second), rows, columns);
        SubtractChosen(link, link.First, rows);
        SubtractChosen(link, link.Second, columns);
        double squaredNorm = 0;
        foreach (double g in _gradients[k])
        {
            squaredNorm += g * g;
        }

        _terms[k] = (energy, squaredNorm);
    }

    // G = Σ_u x_uv − x_vv. A μ at 0 cannot go down, so its slack is no direction and does not count.
    private void SubtractChosen(Link link, Position end, Span<double> gradient)
    {
        int v = Relaxed[end.Order];
        gradient[v] -= link.InNPlus || gradient[v] > 0 || link.Shift(end)[v] < 0 ? 1 : 0;
    }
}
