using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;

namespace SidechainLR.Solver;

/// <summary>The first stage's result: an energy set with its dead rotamers marked, and a first assignment.</summary>
internal sealed class PrunedSet
{
    public PrunedSet(EnergySet energies, SolverOptions options, Effort effort, Convergence convergence)
    {
        (Energies, Options, Effort, Convergence) = (energies, options, effort, convergence);
        View = Subproblem.Borrow(energies);
        int[] choice = LagrangeHeuristic.Choose(View, effort);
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
        effort.ForEach(choice.Length, View.PassWork, k => LagrangeHeuristic.LocalEnergies(View.Positions[k], choice, View.Positions[k].Reduced));

        // The default method prunes again with better rankings; the subgradient method has only this chance.
        bool thorough = options.Method == SolverMethod.Subgradient;
        new DeadEndElimination(Challengers: thorough ? 16 : 2).Repeat(View, share: thorough ? 0 : 0.25, effort);
    }

    public EnergySet Energies { get; }

    public SolverOptions Options { get; }

    public Effort Effort { get; }

    public Convergence Convergence { get; }

    /// <summary>The energy set's own tables, carrying an assignment of living rotamers.</summary>
    public Subproblem View { get; }

    public double Seconds { get; set; }

    /// <summary>Builds D′ and N⁺. Where copies of the tables would overflow the processor's cache, large ones are sketched.</summary>
    public LinkedProblem Link()
    {
        bool large = View.Links.Sum(link => (long)link.First.Alive * link.Second.Alive) >= Options.Scales.SketchedProblem;
        return new LinkedProblem(View, Effort, large && Options.Method == SolverMethod.Adjust ? Options.Scales.SketchedTable : int.MaxValue);
    }
}
