using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Tests;

/// <summary>An energy set as the search sees it, with nothing pruned yet.</summary>
internal sealed class Fixture
{
    /// <summary>Scales at which even a tiny problem is sketched, patched, threaded, and searched through postponed nodes.</summary>
    public static readonly Scales Tiny = new()
    {
        ParallelWork = 0,
        ParallelVisit = 0,
        SketchedProblem = 0,
        SketchedTable = 4,
        PathEntries = 150,
        DivePasses = 1,
        LeastPatchPasses = 0,
        LeastStretch = 2,
        SearchAtOnce = true,
    };

    public Fixture(EnergySet energies, int sketchFrom = int.MaxValue, Scales? scales = null)
    {
        Effort = new Effort(new SolverOptions { Scales = scales ?? new() }, CancellationToken.None);
        Subproblem view = Subproblem.Borrow(energies);
        view.Carry(new int[energies.PositionCount]);
        Linked = new LinkedProblem(view, Effort, sketchFrom);
        Capped = new CappedEnergies(Linked, energies.Constant, cap: 1000, Effort);
        Context = new SearchContext(energies, Capped, 0, Effort, new Convergence(energies, Effort, null));
    }

    public Effort Effort { get; }

    public LinkedProblem Linked { get; }

    public Subproblem Problem => Linked.Problem;

    public CappedEnergies Capped { get; }

    public SearchContext Context { get; }

    public static bool Survives(Subproblem problem, int[] choice) => problem.Positions.TrueForAll(position => !position.Dead[choice[position.Id]]);
}
