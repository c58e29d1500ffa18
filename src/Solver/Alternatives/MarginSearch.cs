using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;

namespace SidechainLR.Solver.Alternatives;

/// <summary>Each position's margin, given the proven optimum. It starts as the cheapest single change and is lowered to the truth.</summary>
internal sealed class MarginSearch
{
    private readonly PrunedSet _pruned;
    private readonly Subproblem _view;
    private readonly (int Rotamer, double Extra)[] _runnersUp;
    private readonly bool[] _proven;

    private MarginSearch(PrunedSet pruned, Assignment optimum)
    {
        _pruned = pruned;
        _view = SingleChanges.Around(pruned.Energies, optimum);
        _runnersUp = [.. _view.Positions.Select(SingleChanges.Cheapest)];
        _proven = new bool[_runnersUp.Length];
    }

    private Effort Effort => _pruned.Effort;

    private bool AllProven => !_proven.Contains(false);

    /// <summary>The margins that were proven before the solve had to stop.</summary>
    public static List<Margin> Find(PrunedSet pruned, Assignment optimum)
    {
        var search = new MarginSearch(pruned, optimum);
        search.Prove();
        return [.. search._runnersUp
            .Select((runnerUp, position) => pruned.Energies.Allows(optimum.Energy + runnerUp.Extra)
                ? new Margin(position, Math.Max(0, runnerUp.Extra), runnerUp.Rotamer)
                : new Margin(position, null, null))
            .Where(margin => search._proven[margin.Position])];
    }

    private void Prove()
    {
        // Replacing v by a t outside the optimum keeps an assignment different from it wherever it was. Replacing v by the
        // optimum's rotamer spoils only this position's margin, and not even that if v costs more than a known runner-up.
        new DeadEndElimination(Challengers: 4, Needed: (position, t) => t == position.Choice ? _runnersUp[position.Id].Extra : 0)
            .Repeat(_view, share: 0.05, Effort);
        _view.Positions.ForEach(position => _proven[position.Id] = position.Alive == 1);
        if (AllProven)
        {
            return;
        }

        foreach ((Subproblem problem, CappedEnergies capped, double reach) in CapLadder.Over(_view, Effort))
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
        Folding.FoldDecided(problem, Effort);
        var proof = new LocalProof(problem, new SearchContext(_pruned.Energies, capped, 0, Effort, _pruned.Convergence));
        foreach (Position position in problem.Positions.Where(position => !_proven[position.Id]))
        {
            if (!proof.Improve(position, () => Math.Min(reach, _runnersUp[position.Id].Extra - capped.Noise), Offer))
            {
                return;
            }

            _proven[position.Id] = _runnersUp[position.Id].Extra <= reach || capped.IsFinal;
        }
    }

    // An assignment is a runner-up at every position that it changes.
    private void Offer(List<(Position Position, int Rotamer)> changes)
    {
        Dictionary<Position, int> inView = changes.ToDictionary(change => _view.Positions[change.Position.Id], change => change.Position.Rotamers[change.Rotamer]);
        double extra = Subproblem.ExtraEnergy(inView);
        foreach ((Position position, int rotamer) in inView)
        {
            if (extra < _runnersUp[position.Id].Extra)
            {
                _runnersUp[position.Id] = (rotamer, extra);
            }
        }
    }
}
