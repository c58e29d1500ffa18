using SidechainLR.Solver.Control;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Tests;

/// <summary>An energy set as the search sees it, with nothing pruned yet.</summary>
internal sealed class Fixture
{
    /// <summary>Thresholds at which even a tiny problem gets single precision, patches, threads and postponed nodes.</summary>
    public static readonly Thresholds Tiny = new()
    {
        ParallelWork = 0,
        ParallelVisit = 0,
        FloatProblemEntries = 0,
        FloatTableEntries = 4,
        PathEntries = 150,
        DivePasses = 1,
        LeastPatchPasses = 0,
        LeastStretch = 2,
        SearchAtOnce = true,
    };

    public Fixture(EnergySet energies, int floatsFrom = int.MaxValue, Thresholds? thresholds = null)
    {
        Budget = new WorkBudget(new SolverOptions { Thresholds = thresholds ?? new() }, CancellationToken.None);
        Subproblem view = Subproblem.Borrow(energies);
        view.Carry(new int[energies.PositionCount]);
        Linked = new LinkedProblem(view, Budget, floatsFrom);
        Capped = new CappedEnergies(Linked, energies.Constant, cap: 1000, Budget);
        Context = new SearchContext(energies, Capped, 0, Budget, new Convergence(energies, Budget, null));
    }

    public WorkBudget Budget { get; }

    public LinkedProblem Linked { get; }

    public Subproblem Problem => Linked.Problem;

    public CappedEnergies Capped { get; }

    public SearchContext Context { get; }

    public static bool Survives(Subproblem problem, int[] choice) =>
        problem.Positions.TrueForAll(position => !position.Dead[choice[position.Id]]);
}
