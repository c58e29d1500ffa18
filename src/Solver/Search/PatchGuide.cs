using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>What normalised multipliers tell a patch search: which rotamers are promising, and which positions belong together.</summary>
internal sealed class PatchGuide
{
    /// <summary>The rotamers of least r by which a link's strength is judged.</summary>
    private const int Sampled = 8;

    private readonly int[][] _ranked;
    private readonly Dictionary<Link, double> _couplings;

    public PatchGuide(Subproblem problem, WorkBudget budget)
    {
        _ranked = [.. problem.Positions.Select(position => Elementwise.Rank(position.Reduced))];
        double[] spreads = [.. problem.Positions.Select(position => position.Reduced[Sample(position)[^1]]).Order()];
        double clash = spreads[spreads.Length / 2] + double.Epsilon;
        double[] couplings = new double[problem.Links.Count];
        budget.ForEach(couplings.Length, 16L * Sampled * Sampled * couplings.Length, k => couplings[k] = Measure(problem.Links[k], clash));
        _couplings = problem.Links.Zip(couplings).ToDictionary();
    }

    /// <summary>A position's rotamers in order of r.</summary>
    public int[] Ranked(Position position) => _ranked[position.Order];

    /// <summary>How much a link's ends constrain each other.</summary>
    public double Coupling(Link link) => _couplings[link];

    private ReadOnlySpan<int> Sample(Position position) => _ranked[position.Order].AsSpan(0, Math.Min(Sampled, position.Count));

    // The mean size of the part of E_ab that neither a nor b explains alone, with clashes cut down to size.
    private double Measure(Link link, double clash)
    {
        ReadOnlySpan<int> rows = Sample(link.First);
        ReadOnlySpan<int> columns = Sample(link.Second);
        Span<double> firstRow = stackalloc double[Sampled];
        double sum = 0;
        for (int a = 0; a < rows.Length; a++)
        {
            double origin = link[rows[a], columns[0]];
            for (int b = 1; b < columns.Length; b++)
            {
                double difference = link[rows[a], columns[b]] - origin;
                firstRow[b] = a == 0 ? difference : firstRow[b];
                sum += double.MinNative(clash, Math.Abs(difference - firstRow[b]));
            }
        }

        return sum / (rows.Length * columns.Length);
    }
}
