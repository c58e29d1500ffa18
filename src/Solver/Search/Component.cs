using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;

namespace SidechainLR.Solver.Search;

/// <summary>
/// An independent part of the problem, solved in short steps. It carries its best assignment through all pruning, so its
/// least energy never changes.
/// </summary>
internal sealed class Component(Subproblem problem, double tolerancePerPosition, TableStack tables, SearchContext context)
{
    private BestFirstSearch? _tree;

    public Subproblem Problem => problem;

    /// <summary>The energy of the carried assignment.</summary>
    public double Upper { get; private set; } = problem.EnergyOf(problem.Carried());

    public double Lower { get; private set; } = double.NegativeInfinity;

    public bool Solved => Upper - Lower <= Tolerance || _tree is { Finished: true };

    private double Tolerance => Math.Max(tolerancePerPosition * problem.Positions.Count, context.Noise);

    private Effort Effort => context.Effort;

    /// <summary>Does some work, and returns the parts that came loose.</summary>
    public List<Subproblem> Step()
    {
        if (_tree is not null)
        {
            Consider(_tree.Dive(Upper, Tolerance));
            Lower = Math.Max(Lower, Math.Min(Upper, _tree.Bound));
            return [];
        }

        Folding.FoldAll(problem, tables, Effort);
        List<Subproblem> loose = problem.SplitOffComponents();
        Upper = problem.EnergyOf(problem.Carried());
        Lower = loose.Count > 0 ? double.NegativeInfinity : Lower;
        double before = Lower;
        MultiplierAdjustment.Sweep(problem, Tune.RootSweeps, Upper - Tolerance, Effort);
        double bound = MultiplierAdjustment.Drain(problem, Effort);
        Consider(LagrangeHeuristic.Choose(problem, Effort));
        Lower = problem.Positions.Count == 0 ? Upper : Math.Max(Lower, bound);
        if (!Solved)
        {
            ReducedCostFixing.Pass(problem, Upper - bound, Effort);
            new DeadEndElimination(Challengers: Tune.RootChallengers).Pass(problem, Effort);
            int rotamers = problem.Positions.Sum(position => position.Count), alive = problem.Positions.Sum(position => position.Alive);
            problem.Compact(Effort);
            Tune.Log($"root n={problem.Positions.Count} links={problem.Links.Count} rot={alive} entries={problem.Entries} lb={Lower:F4} ub={Upper:F4} work={Effort.Work / 1000000}M t={Effort.Elapsed.TotalSeconds:F3}");
            if (alive > Tune.RootShrink * rotamers && Lower - before <= Tune.RootGain * (Upper - Lower))
            {
                _tree = new BestFirstSearch(problem, Lower, context);
            }
        }

        return loose;
    }

    private void Consider(int[]? choice)
    {
        if (choice is not null && problem.EnergyOf(choice) is var energy && energy < Upper)
        {
            problem.Carry(choice);
            Upper = energy;
        }
    }
}
