using SidechainLR.Solver.Control;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Subproblems;
using SidechainLR.Solver.Triangles;

namespace SidechainLR.Solver.Alternatives;

/// <summary>
/// Each position's margin, given the proven optimum. It starts as the cheapest single change and is lowered to the truth.
/// </summary>
internal sealed class MarginSearch
{
    /// <summary>The positions are proven in up to this many stretches. Fixed, so that the threads do not change a runner-up.</summary>
    private const int Stretches = 8;

    private readonly SolveState _solve;
    private readonly Subproblem _view;
    private readonly (int Rotamer, double Extra)[] _runnersUp;
    private readonly bool[] _proven;

    private MarginSearch(SolveState solve, Assignment optimum)
    {
        _solve = solve;
        _view = SingleChanges.Around(solve.Energies, optimum);
        _runnersUp = [.. _view.Positions.Select(SingleChanges.Cheapest)];
        _proven = new bool[_runnersUp.Length];
    }

    private WorkBudget Budget => _solve.Budget;

    private bool AllProven => !_proven.Contains(false);

    /// <summary>The margins that were proven before the solve had to stop.</summary>
    public static List<Margin> Find(SolveState solve, Assignment optimum)
    {
        var search = new MarginSearch(solve, optimum);
        search.Prove();
        return [.. search._runnersUp
            .Select((runnerUp, position) => solve.Energies.Allows(optimum.Energy + runnerUp.Extra)
                ? new Margin(position, Math.Max(0, runnerUp.Extra), runnerUp.Rotamer)
                : new Margin(position, null, null))
            .Where(margin => search._proven[margin.Position])];
    }

    private void Prove()
    {
        // Replacing v by a t outside the optimum keeps an assignment different from it wherever it was. Replacing v by the
        // optimum's rotamer spoils only this position's margin, and not even that if v costs more than a known runner-up.
        new DeadEndElimination(Challengers: 4, Needed: (position, t) => t == position.Choice ? _runnersUp[position.Id].Extra : 0)
            .Repeat(_view, share: 0.05, Budget);
        _view.Positions.ForEach(position => _proven[position.Id] = position.Alive == 1);
        if (AllProven)
        {
            return;
        }

        foreach ((Subproblem problem, CappedEnergies capped, double reach) in RisingCaps.Over(_view, Budget))
        {
            ProveWithin(problem, capped, reach);
            if (AllProven)
            {
                return;
            }
        }
    }

    private void ProveWithin(Subproblem problem, CappedEnergies capped, double reach)
    {
        Folding.FoldDecided(problem, Budget);
        var context = new SearchContext(_solve.Energies, capped, 0, Budget, _solve.Convergence);
        double gap = LocalProof.AdjustMultipliers(problem, context);
        bool suitsTriangles = problem.Entries >= Budget.Thresholds.TriangleEntries && LocalProof.HasHardClusters(problem, context);
        if (!suitsTriangles && !(Budget.Thresholds.TrianglesAtOnce && problem.Links.Count > 0))
        {
            // A region can be the whole problem, and each stretch copies its own. So a large problem is one stretch.
            int stretches = problem.Entries > Budget.Thresholds.PathEntries ? 1 : Stretches;
            ProveAll(problem, new LocalProof(problem, gap, context), stretches, capped, reach, context);
            return;
        }

        var triangles = new TriangleRelaxation(problem, gap, context);
        double widest = Math.Min(reach, problem.Positions.Max(position => _runnersUp[position.Id].Extra));
        triangles.NarrowAround(widest + context.Noise);
        ProveAll(problem, new TriangleProof(problem, triangles, context), most: 1, capped, reach, context);
        triangles.Release();
    }

    private void ProveAll(Subproblem problem, IMarginProof proof, int most, CappedEnergies capped, double reach, SearchContext context)
    {
        List<Position> open = problem.Positions.FindAll(position => !_proven[position.Id]);
        Position[][] stretches = [.. open.Chunk(Math.Max(Budget.Thresholds.LeastStretch, (open.Count + most - 1) / most))];
        var results = context.SideBySide(stretches.Length, (k, own) => ProveStretch(stretches[k], proof.For(own), capped, reach));
        foreach (((int Rotamer, double Extra)[] found, _) in results)
        {
            for (int id = 0; id < found.Length; id++)
            {
                _runnersUp[id] = found[id].Extra < _runnersUp[id].Extra ? found[id] : _runnersUp[id];
            }
        }
    }

    /// <summary>Returns the runners-up of all positions, as this stretch alone leaves them.</summary>
    private (int Rotamer, double Extra)[] ProveStretch(Position[] stretch, IMarginProof proof, CappedEnergies capped, double reach)
    {
        (int Rotamer, double Extra)[] runnersUp = [.. _runnersUp];
        foreach (Position position in stretch)
        {
            double Cutoff() => Math.Min(reach, runnersUp[position.Id].Extra - capped.Noise);
            if (!proof.Improve(position, Cutoff, changes => Offer(changes, runnersUp)))
            {
                break;
            }

            _proven[position.Id] = runnersUp[position.Id].Extra <= reach || capped.IsFinal;
        }

        return runnersUp;
    }

    // An assignment is a runner-up at every position that it changes.
    private void Offer(List<(Position Position, int Rotamer)> changes, (int Rotamer, double Extra)[] runnersUp)
    {
        Dictionary<Position, int> inView = changes.ToDictionary(
            change => _view.Positions[change.Position.Id], change => change.Position.Rotamers[change.Rotamer]);
        double extra = Subproblem.ExtraEnergy(inView);
        foreach ((Position position, int rotamer) in inView)
        {
            if (extra < runnersUp[position.Id].Extra)
            {
                runnersUp[position.Id] = (rotamer, extra);
            }
        }
    }
}
