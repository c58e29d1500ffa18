using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Alternatives;

/// <summary>Alternatives may lie beyond any one cap, so they are sought under ever higher ones.</summary>
internal static class CapLadder
{
    /// <summary>
    /// Capped copies of a view that carries the optimum, each with how far above that its energies are true.
    /// It goes on until the caller leaves or the solve must stop.
    /// </summary>
    public static IEnumerable<(Subproblem Problem, CappedEnergies Capped, double Reach)> Over(Subproblem view, Effort effort)
    {
        for (double? cap = null; !effort.Exhausted;)
        {
            var linked = new LinkedProblem(view, effort);
            var capped = new CappedEnergies(linked, 0, cap ?? CappedEnergies.CapAbove(linked.Excesses.Sum()), effort);
            yield return (linked.Problem, capped, capped.Reach(linked.Problem.EnergyOf(linked.Problem.Carried())));
            cap = capped.NextCap;
        }
    }
}
