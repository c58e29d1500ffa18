using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Search;

namespace SidechainLR.Solver;

/// <summary>Runs a method on capped energies, and again under another cap if that hid the answer or blurred it.</summary>
/// <remarks>
/// The first cap is right whenever the first assignment has no huge clash. Otherwise it is a guess: too low if the optimum
/// itself must take a capped entry, too high if rounding at that size swamps the optimum's own energies.
/// </remarks>
internal static class Minimisation
{
    /// <summary>A cap may be this many times the optimum's excess over the floor before it counts as blurring.</summary>
    private const double Headroom = 64;

    public static (SolveStatus Status, double LowerBound) Run(PrunedSet pruned, LinkedProblem linked)
    {
        (EnergySet energies, SolverOptions options, Convergence convergence) = (pruned.Energies, pruned.Options, pruned.Convergence);
        bool adjust = options.Method == SolverMethod.Adjust;

        // Lists and margins are measured from the true optimum; otherwise half is left for rounding.
        double tolerance = options is { Top: null, Window: null, Margins: false } ? options.Tolerance / 2 : 0;
        for (double cap = FirstCap(linked.Excesses); ; linked = pruned.Link())
        {
            var capped = new CappedEnergies(linked, energies.Constant, cap, pruned.Effort);
            if (double.IsInfinity(capped.Offset))
            {
                return (SolveStatus.Infeasible, double.PositiveInfinity);
            }

            var context = new SearchContext(energies, capped, tolerance, pruned.Effort, convergence);
            double bound = adjust ? AdjustMethod.Run(linked.Problem, linked.Tables, context) : SubgradientMethod.Run(linked.Problem, context, options);
            if (bound >= context.Ceiling && convergence.Best is null)
            {
                return (SolveStatus.Infeasible, double.PositiveInfinity);
            }

            double energy = convergence.Lowest!.Energy, excess = energy - capped.Offset - capped.Floor, gap = energy - capped.Offset - bound;
            double rounding = double.IsFinite(energy) ? (capped.Noise * (4 + Math.Sqrt(energies.PositionCount))) + (1e-15 * Math.Abs(energy)) : 0;
            bool blurred = cap > Math.Max(CappedEnergies.PreciseCap, Headroom * (excess + rounding)), closed = gap <= tolerance + rounding;
            if (closed && !blurred && convergence.Best is not null)
            {
                return (SolveStatus.Optimal, gap <= rounding ? energy : energy - Math.Min(gap, tolerance));
            }

            if (gap <= rounding && !blurred)
            {
                return (SolveStatus.Infeasible, double.PositiveInfinity);
            }

            if (pruned.Effort.StopReason != StopReason.Finished || !(blurred || (adjust && (closed || !capped.IsFinal))))
            {
                return Unproven(convergence, options.Tolerance);
            }

            // Closed but not allowed: the optimum is within the tolerance of the limit, and only the exact one tells on which side.
            (cap, tolerance) = blurred ? (CappedEnergies.CapAbove(excess + rounding), tolerance) : closed ? (cap, 0) : (capped.NextCap, tolerance);
        }
    }

    private static (SolveStatus Status, double LowerBound) Unproven(Convergence convergence, double tolerance) => convergence.Best switch
    {
        null => (SolveStatus.Unknown, convergence.LowerBound),
        { Energy: var energy } => (energy - convergence.LowerBound <= tolerance ? SolveStatus.Optimal : SolveStatus.Feasible, Math.Min(energy, convergence.LowerBound)),
    };

    /// <summary>A cap above the first assignment, leaving out any clash of it that is out of all proportion to its other terms.</summary>
    private static double FirstCap(List<double> excesses)
    {
        double total = excesses.Sum();
        if (CappedEnergies.CapAbove(total) <= CappedEnergies.PreciseCap)
        {
            return CappedEnergies.CapAbove(total);
        }

        List<double> finite = excesses.FindAll(excess => excess > 0 && double.IsFinite(excess));
        finite.Sort();
        double outlier = finite.Count > 0 ? 1e4 * finite[(finite.Count - 1) / 2] : 0;
        return Math.Max(CappedEnergies.PreciseCap, CappedEnergies.CapAbove(finite.Where(excess => excess <= outlier).Sum()));
    }
}
