using SidechainLR.Solver.Control;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Search;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver;

/// <summary>Runs a method on capped energies, and decides from its bound what is proven or which cap to try next.</summary>
/// <remarks>
/// The first cap is right whenever the first assignment has no huge clash. Otherwise it is a guess: too low if the optimum
/// itself must take a capped entry, too high if rounding at that size swamps the optimum's own energies.
/// </remarks>
internal sealed class Minimisation
{
    /// <summary>A cap may be this many times the best assignment's excess over the floor before it counts as too coarse.</summary>
    private const double Headroom = 64;

    /// <summary>A term this many times the median one is a clash, and is left out of the first cap.</summary>
    private const double ClashRatio = 1e4;

    private static readonly Verdict Infeasible = new(SolveStatus.Infeasible, double.PositiveInfinity);

    private readonly SolveState _solve;
    private double _cap;
    private double _tolerance;

    private Minimisation(SolveState solve, double cap)
    {
        _solve = solve;
        _cap = cap;

        // Lists and margins are measured from the true optimum; otherwise half is left for rounding.
        _tolerance = solve.Options is { Top: null, Window: null, Margins: false } ? solve.Options.Tolerance / 2 : 0;
    }

    private Convergence Convergence => _solve.Convergence;

    private bool Searches => _solve.Options.Method == SolverMethod.Adjust;

    public static Verdict Run(PrunedSet pruned, LinkedProblem linked)
    {
        var minimisation = new Minimisation(pruned.Solve, FirstCap(linked.Excesses));
        Verdict? verdict = minimisation.Attempt(linked);
        while (verdict is null)
        {
            verdict = minimisation.Attempt(pruned.Link());
        }

        return verdict;
    }

    /// <summary>A cap above the first assignment, leaving out any clash of it that is out of all proportion to its other terms.</summary>
    private static double FirstCap(List<double> excesses)
    {
        double aboveAll = CappedEnergies.CapAbove(excesses.Sum());
        if (aboveAll <= CappedEnergies.PreciseCap)
        {
            return aboveAll;
        }

        List<double> finite = excesses.FindAll(excess => excess > 0 && double.IsFinite(excess));
        finite.Sort();
        double clash = finite.Count > 0 ? ClashRatio * finite[(finite.Count - 1) / 2] : 0;
        return Math.Max(CappedEnergies.PreciseCap, CappedEnergies.CapAbove(finite.Where(excess => excess <= clash).Sum()));
    }

    /// <summary>Solves under the present cap. Returns null if that settles nothing, with the next attempt prepared.</summary>
    private Verdict? Attempt(LinkedProblem linked)
    {
        var capped = new CappedEnergies(linked, _solve.Energies.Constant, _cap, _solve.Budget);
        bool someTermAllowsNothing = double.IsInfinity(capped.Offset);
        if (someTermAllowsNothing)
        {
            return Infeasible;
        }

        var context = new SearchContext(_solve.Energies, capped, _tolerance, _solve.Budget, Convergence);
        double bound = Searches
            ? AdjustMethod.Run(linked.Problem, linked.Tables, context)
            : SubgradientMethod.Run(linked.Problem, context, _solve.Options);
        if (bound >= context.Ceiling && Convergence.Best is null)
        {
            return Infeasible;
        }

        Standing standing = Measure(capped, bound);
        return Proof(standing) ?? (PrepareRetry(standing, capped) ? null : Unproven());
    }

    private Standing Measure(CappedEnergies capped, double bound)
    {
        double energy = Convergence.Lowest!.Energy;
        double excess = energy - capped.Offset - capped.Floor;
        double gap = energy - capped.Offset - bound;
        double rounding = Rounding(capped, energy);
        return new Standing(
            energy,
            gap,
            rounding,
            Excess: excess + rounding,
            Closed: gap <= _tolerance + rounding,
            CapTooCoarse: _cap > Math.Max(CappedEnergies.PreciseCap, Headroom * (excess + rounding)));
    }

    /// <summary>The gap that rounding alone can leave after a finished search: (4 + √n) · noise, and the energy's last bits.</summary>
    /// <remarks>
    /// Four errors of up to one noise each do not depend on the size: a node is closed that near to the best energy; its bound
    /// is a rounded sum; so is that best energy; and so is the true energy less the offset. Besides, each of the n positions
    /// may be folded or split off, which rounds once more. These errors have either sign, so their sum grows as √n.
    /// </remarks>
    private double Rounding(CappedEnergies capped, double energy)
    {
        const int FixedErrors = 4;
        double errors = FixedErrors + Math.Sqrt(_solve.Energies.PositionCount);
        return double.IsFinite(energy) ? (capped.Noise * errors) + (CappedEnergies.LastBits * Math.Abs(energy)) : 0;
    }

    private Verdict? Proof(Standing standing)
    {
        if (standing.CapTooCoarse)
        {
            return null;
        }

        bool noGap = standing.Gap <= standing.Rounding;
        if (standing.Closed && Convergence.Best is not null)
        {
            return new Verdict(SolveStatus.Optimal, noGap ? standing.Energy : standing.Energy - Math.Min(standing.Gap, _tolerance));
        }

        // The lowest assignment of all is not allowed.
        return noGap ? Infeasible : null;
    }

    /// <summary>Changes the cap or the tolerance. Returns false if there is no time left, or no change would help.</summary>
    private bool PrepareRetry(Standing standing, CappedEnergies capped)
    {
        if (_solve.Budget.StopReason != StopReason.Finished)
        {
            return false;
        }

        if (standing.CapTooCoarse)
        {
            _cap = CappedEnergies.CapAbove(standing.Excess);
        }
        else if (Searches && standing.Closed)
        {
            // Closed but not allowed: the optimum is within the tolerance of the limit, and only the exact one tells on which side.
            _tolerance = 0;
        }
        else if (Searches && !capped.IsFinal)
        {
            // The capped problem's optimum takes a capped entry.
            _cap = capped.NextCap;
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>What the best bound of all attempts, and of a resumed solve, says about the best assignment.</summary>
    private Verdict Unproven()
    {
        double bound = Convergence.LowerBound;
        if (Convergence.Best is not { Energy: var energy })
        {
            return new Verdict(SolveStatus.Unknown, bound);
        }

        bool closed = energy - bound <= _solve.Options.Tolerance;
        return new Verdict(closed ? SolveStatus.Optimal : SolveStatus.Feasible, Math.Min(energy, bound));
    }

    public sealed record Verdict(SolveStatus Status, double LowerBound);

    /// <summary>Where an attempt ended.</summary>
    /// <param name="Energy">The true energy of the lowest assignment, allowed or not.</param>
    /// <param name="Gap">How far that is above the bound.</param>
    /// <param name="Rounding">The gap that counts as none.</param>
    /// <param name="Excess">At most how far the energy is above the sum of the terms' least entries.</param>
    /// <param name="Closed">The gap is within the tolerance.</param>
    /// <param name="CapTooCoarse">Rounding at the cap's size swamps this assignment's own energies.</param>
    private readonly record struct Standing(double Energy, double Gap, double Rounding, double Excess, bool Closed, bool CapTooCoarse);
}
