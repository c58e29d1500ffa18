using SidechainLR.Solver.Control;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver;

/// <summary>The first stage's result: an energy set with its dead rotamers marked, and a first assignment.</summary>
internal sealed class PrunedSet
{
    public PrunedSet(SolveState solve)
    {
        Solve = solve;
        (EnergySet energies, SolverOptions options, WorkBudget budget, Convergence convergence) = solve;
        View = Subproblem.Borrow(energies);
        int[] choice = LagrangeHeuristic.Choose(View, budget);
        convergence.Offer(choice);
        if (options.Resume is { } resume)
        {
            convergence.Raise(resume.LowerBound);
            if (resume.Rotamers is { } rotamers && double.IsFinite(energies.EnergyOf(rotamers)))
            {
                convergence.Offer([.. rotamers]);
            }
        }

        convergence.Record();
        View.Carry(convergence.Lowest!.Choice);
        budget.ForEach(
            choice.Length, View.PassWork, k => LagrangeHeuristic.LocalEnergies(View.Positions[k], choice, View.Positions[k].Reduced));

        // The default method prunes again with better rankings; the subgradient method has only this chance.
        bool thorough = options.Method == SolverMethod.Subgradient;
        new DeadEndElimination(Challengers: thorough ? 16 : 2).Repeat(View, share: thorough ? 0 : 0.25, budget);
    }

    public SolveState Solve { get; }

    /// <summary>The energy set's own tables, carrying an assignment of living rotamers.</summary>
    public Subproblem View { get; }

    public double Seconds { get; set; }

    /// <summary>Builds D′ and N⁺. Where copies would overflow the processor's cache, large tables are held in single precision.</summary>
    public LinkedProblem Link()
    {
        Thresholds thresholds = Solve.Options.Thresholds;
        bool large = View.Links.Sum(link => (long)link.First.Alive * link.Second.Alive) >= thresholds.FloatProblemEntries;
        bool floats = large && Solve.Options.Method == SolverMethod.Adjust;
        return new LinkedProblem(View, Solve.Budget, floats ? thresholds.FloatTableEntries : int.MaxValue);
    }
}
