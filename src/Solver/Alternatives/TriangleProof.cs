using SidechainLR.Solver.Search;
using SidechainLR.Solver.Subproblems;
using SidechainLR.Solver.Triangles;

namespace SidechainLR.Solver.Alternatives;

/// <summary>Finds the best assignment with another rotamer at one position, where only triangles give a good bound.</summary>
/// <remarks>
/// The triangles that prove the optimum tell which rotamers can be in such an assignment at all. They are then carried over to a
/// copy of those, without the optimum's rotamer at the position, and raised again until few are left to search.
/// </remarks>
internal sealed class TriangleProof(Subproblem problem, TriangleRelaxation triangles, SearchContext context) : IMarginProof
{
    private readonly double _optimum = problem.EnergyOf(problem.Carried());

    public IMarginProof For(SearchContext task) => new TriangleProof(problem, triangles, task);

    public bool Improve(Position position, Func<double> cutoff, Action<List<(Position Position, int Rotamer)>> offer)
    {
        int[][] kept = [.. problem.Positions.Select(next => Candidates(next, position, _optimum + cutoff()))];
        if (Array.TrueForAll(kept, rotamers => rotamers.Length > 0) && !context.Budget.Exhausted)
        {
            TableStack.Level level = context.NodeTables.Mark();
            Subproblem node = problem.Copy(kept, context.NodeTables, context.Budget);
            node.Folded = null;
            node.Positions.ForEach(next => next.Choice = -1);
            bool isOpen = Narrow(node, () => _optimum + cutoff(), Offer);
            if (isOpen && new DepthFirstSearch(node, _optimum + cutoff(), context).RunOnCopy(node).Best is { } best)
            {
                Offer(best);
            }

            context.NodeTables.Release(level);
        }

        return context.Budget.StopReason == StopReason.Finished;

        void Offer(int[] rotamers) => offer([.. problem.Positions
            .Select(next => (Position: next, Rotamer: next.IndexOf(rotamers[next.Order])))
            .Where(change => change.Rotamer != change.Position.Choice)]);
    }

    private int[] Candidates(Position position, Position moved, double cutoff) => [.. Enumerable.Range(0, position.Count)
        .Where(v => !(position == moved && v == position.Choice) && triangles.BoundWith(position, v) < cutoff)];

    /// <summary>Offers assignments in the energy set's indices. Returns false if none of the node is below the cutoff any more.</summary>
    private bool Narrow(Subproblem node, Func<double> cutoff, Action<int[]> offer)
    {
        var local = new TriangleRelaxation(node, triangles, context);
        bool isOpen = true;
        while (isOpen && local.IsWorthARound)
        {
            local.Round(cutoff());
            offer([.. node.Positions.Zip(local.Choose(), (position, v) => position.Rotamers[v])]);
            isOpen = local.Bound < cutoff() && local.Fix(cutoff());
        }

        local.Release();
        return isOpen;
    }
}
