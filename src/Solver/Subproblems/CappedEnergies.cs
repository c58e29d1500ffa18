using System.Buffers;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Subproblems;

/// <summary>
/// Makes a subproblem safe for multipliers: no entry of a term exceeds the term's least by more than <see cref="Cap"/>.
/// </summary>
/// <remarks>
/// Beside a clash of 1e22 a multiplier loses every small energy, and +∞ turns into NaN. Lowering entries relaxes the
/// problem, so bounds stay valid, and an assignment below <see cref="Floor"/> + cap uses no lowered entry.
/// True energy ≥ <see cref="Offset"/> + the subproblem's energy.
/// </remarks>
internal sealed class CappedEnergies
{
    /// <summary>Up to this cap, rounding stays well below the default tolerance.</summary>
    public const double PreciseCap = 1e6;

    /// <summary>The share of a number that a few roundings can change.</summary>
    public const double LastBits = 1e-15;

    private const double Growth = 16;
    private const double RelativeNoise = 1.0 / (1L << 48);

    private CompensatedSum _offset;
    private double _magnitude;
    private double _finiteRange;
    private double _uncappedRange;
    private double _leastCapped = double.PositiveInfinity;

    /// <summary>Caps the subproblem's energies in place.</summary>
    public CappedEnergies(LinkedProblem linked, double constant, double cap, WorkBudget budget)
    {
        Subproblem problem = linked.Problem;
        Cap = cap;
        _offset = new CompensatedSum(constant);
        var terms = new Term[problem.Links.Count];
        budget.ForEach(terms.Length, problem.PassWork, k => terms[k] = Lower(problem.Links[k], linked.Tables, cap));
        for (int k = 0; k < terms.Length; k++)
        {
            problem.Links[k].InNPlus |= terms[k].Origin != 0;
            Count(terms[k]);
        }

        foreach (Position position in problem.Positions)
        {
            Count(Lower(position.Self, cap));
        }
    }

    public double Cap { get; }

    /// <summary>The constant, and the least entries that were too large to leave in their terms. +∞ if a term allows nothing.</summary>
    public double Offset => _offset.Value;

    /// <summary>The sum of the terms' least entries.</summary>
    public double Floor { get; private set; }

    /// <summary>An allowance for the rounding error of a bound.</summary>
    public double Noise => RelativeNoise * (Cap + _magnitude);

    /// <summary>Every assignment at or above this energy of the subproblem uses a forbidden entry.</summary>
    public double Ceiling => Floor + (1.5 * _finiteRange) + 1 + (4 * Noise);

    /// <summary>The cap is so high that it tells every allowed assignment from every forbidden one.</summary>
    public bool IsFinal => Floor + Cap > Ceiling + (4 * Noise);

    /// <summary>The cap to try when the answer lay beyond this one. It leaps only over energies that no assignment has.</summary>
    public double NextCap => Math.Min(Growth * (_uncappedRange > Cap / 2 ? Cap : _leastCapped), Math.Max(2 * Cap, 2 * (Ceiling - Floor)));

    /// <summary>How far above <paramref name="energy"/> every assignment's capped energy is still its true one.</summary>
    public double Reach(double energy) => Math.Min(Floor + Cap - (4 * Noise), Ceiling) - energy;

    /// <summary>A cap that leaves alone every assignment that is at most <paramref name="excess"/> above the floor.</summary>
    public static double CapAbove(double excess) => (4 * excess) + 1000;

    private static Term Lower(Link link, TableStack tables, double cap)
    {
        if (link.FloatTable is not { Summary: var summary } floats || Math.Abs(summary.Min) >= cap || cap > FloatTable.LargestEnergy)
        {
            link.Materialise(tables);
            return Lower(link.Table, cap);
        }

        if (summary.Max - summary.Min <= cap)
        {
            return new Term(0, summary.Min, summary.Max - summary.Min, summary.Max - summary.Min, double.PositiveInfinity);
        }

        double[] room = ArrayPool<double>.Shared.Rent(link.Entries);
        floats.CopyExact(link.First.Rotamers, link.Second.Rotamers, room.AsSpan(0, link.Entries));
        Term term = Lower(room.AsSpan(0, link.Entries), cap);
        ArrayPool<double>.Shared.Return(room);
        floats.Clamp(summary.Min + cap);
        return term;
    }

    private static Term Lower(Span<double> values, double cap)
    {
        TableSummary summary = TableSummary.Of(values);
        if (double.IsInfinity(summary.Min))
        {
            values.Clear();
            return new Term(summary.Min, 0, 0, 0, double.PositiveInfinity);
        }

        double origin = Math.Abs(summary.Min) > cap ? summary.Min : 0;
        double leastCapped = double.PositiveInfinity;
        double uncappedRange = summary.FiniteMax - summary.Min;
        if (uncappedRange > cap)
        {
            uncappedRange = 0;
            foreach (double value in values)
            {
                double excess = value - summary.Min;
                if (excess > cap)
                {
                    leastCapped = Math.Min(leastCapped, excess);
                }
                else
                {
                    uncappedRange = Math.Max(uncappedRange, excess);
                }
            }
        }

        if (origin != 0 || summary.Max - summary.Min > cap)
        {
            Elementwise.ShiftAndClamp(values, origin, summary.Min - origin + cap);
        }

        return new Term(origin, summary.Min - origin, summary.FiniteMax - summary.Min, uncappedRange, leastCapped);
    }

    private void Count(Term term)
    {
        _offset.Add(term.Origin);
        Floor += term.Min;
        _magnitude += Math.Abs(term.Min);
        _finiteRange += term.FiniteRange;
        _uncappedRange += term.UncappedRange;
        _leastCapped = Math.Min(_leastCapped, term.LeastCapped);
    }

    private readonly record struct Term(double Origin, double Min, double FiniteRange, double UncappedRange, double LeastCapped);
}
