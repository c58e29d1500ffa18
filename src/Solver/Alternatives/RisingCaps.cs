using SidechainLR.Solver.Control;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Alternatives;

/// <summary>Alternatives may lie beyond any one cap, so they are sought under ever higher ones.</summary>
internal static class RisingCaps
{
    /// <summary>
    /// Capped copies of a view that carries the optimum, each with how far above that its energies are true.
    /// It goes on until the caller leaves or the solve must stop.
    /// </summary>
    public static IEnumerable<(Subproblem Problem, CappedEnergies Capped, double Reach)> Over(Subproblem view, WorkBudget budget)
    {
        for (double? cap = null; !budget.Exhausted;)
        {
            var linked = new LinkedProblem(view, budget);
            var capped = new CappedEnergies(linked, 0, cap ?? CappedEnergies.CapAbove(linked.Excesses.Sum()), budget);
            yield return (linked.Problem, capped, capped.Reach(linked.Problem.EnergyOf(linked.Problem.Carried())));
            cap = capped.NextCap;
        }
    }
}
