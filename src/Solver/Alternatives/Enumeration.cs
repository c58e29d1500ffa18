using SidechainLR.Solver.Control;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Search;
using SidechainLR.Solver.Subproblems;
using SidechainLR.Solver.Triangles;

namespace SidechainLR.Solver.Alternatives;

/// <summary>Lists the lowest assignments of a subproblem that carries its optimum.</summary>
/// <remarks>
/// A node is split at one position into "as in its optimum" and "otherwise", and the second is solved exactly before it
/// is entered (Lawler's scheme), so every node visited holds a listed assignment. Components are listed apart and combined.
/// </remarks>
/// <param name="optimum">The whole problem's optimum, which changes refer to.</param>
/// <param name="most">The longest list wanted.</param>
/// <param name="context">The solve that it belongs to.</param>
internal sealed class Enumeration(int[] optimum, int most, SearchContext context)
{
    private WorkBudget Budget => context.Budget;

    /// <summary>Drops only what is in no assignment less than <paramref name="window"/> above the carried one.</summary>
    public static void Narrow(Subproblem node, double window, SearchContext context)
    {
        WorkBudget budget = context.Budget;
        long tooLargeForTriangles = long.MaxValue;
        var elimination = new DeadEndElimination(Challengers: 2, Needed: (_, _) => window);
        for (double before = double.PositiveInfinity; ;)
        {
            Folding.FoldDecided(node, budget);
            if (node.Links.Count == 0 || budget.Exhausted)
            {
                return;
            }

            MultiplierAdjustment.Sweep(node, 3, double.PositiveInfinity, budget);
            double gap = node.EnergyOf(node.Carried()) + window - MultiplierAdjustment.Normalise(node, budget);
            ReducedCostFixing.Pass(node, gap, budget);
            elimination.Pass(node, budget);
            bool shrank = node.LivingRotamers < 0.95 * node.Rotamers;
            bool slow = node.LivingRotamers > 0.8 * node.Rotamers && gap > before / 2 && gap > 2 * window;
            bool suitsTriangles = (slow && node.Entries >= budget.Thresholds.TriangleEntries) || budget.Thresholds.TrianglesAtOnce;
            if (suitsTriangles && node.Entries < tooLargeForTriangles)
            {
                var triangles = new TriangleRelaxation(node, gap, context);
                triangles.NarrowAround(window);
                triangles.Release();
                tooLargeForTriangles = node.Entries / 2;
                gap = double.PositiveInfinity;
            }
            else if (!shrank && (gap >= 0.97 * before || gap <= 1.1 * window))
            {
                Folding.FoldDecided(node, budget);
                return;
            }

            before = gap;
        }
    }

    /// <summary>The assignments less than <paramref name="window"/> above the carried one, which comes first.</summary>
    public List<Variant> ListCopy(Subproblem node, double window)
    {
        TableStack.Level level = context.NodeTables.Mark();
        List<Variant> variants = List(node.Copy(context.NodeTables, Budget), window);
        context.NodeTables.Release(level);
        return variants;
    }

    private List<Variant> List(Subproblem node, double window)
    {
        node.Folded = null;
        Narrow(node, window, context);
        Changes? decided = null;
        for (FoldedPosition? folded = node.Folded; folded is not null; folded = folded.Previous)
        {
            decided = Changes.Union(decided, Change(folded.Id, folded.Rotamers[0]));
        }

        List<Variant> variants = [new Variant(0, decided)];
        foreach (Subproblem component in node.SplitOffComponents().Append(node))
        {
            variants = Variant.Combine(variants, ListConnected(component, window), most, window);
            window = Tightened(window, variants);
        }

        return variants;
    }

    private List<Variant> ListConnected(Subproblem node, double window)
    {
        if (node.Positions.Count == 0 || window <= 0 || Budget.Exhausted)
        {
            IEnumerable<Changes?> carried = node.Positions.Select(next => Change(next.Id, next.Rotamers[next.Choice]));
            return [new Variant(0, carried.Aggregate(default(Changes), Changes.Union))];
        }

        if (node.Positions is [var only])
        {
            return [.. Enumerable.Range(0, only.Count)
                .Select(v => new Variant(Math.Max(0, only.Self[v] - only.Self[only.Choice]), Change(only.Id, only.Rotamers[v])))
                .OrderBy(variant => variant.Extra)];
        }

        // First all held positions are as in the optimum. Then, from the last, each is otherwise while those before it stay.
        int[] best = node.Carried();
        double energy = node.EnergyOf(best);
        List<Position> held = Hold(node);
        List<Variant> variants = ListCopy(node, window);
        foreach (Position position in Enumerable.Reverse(held))
        {
            window = Tightened(window, variants);
            position.Revive();
            position.Kill(best[position.Order]);
            if (!Budget.Exhausted && new DepthFirstSearch(node, energy + window, context).RunOnCopy(node) is { Best: { } other } search)
            {
                node.Positions.ForEach(next => next.Choice = next.IndexOf(other[next.Order]));
                double shift = Math.Max(0, search.Energy - energy);
                if (position == held[0])
                {
                    return Variant.Merge(variants, List(node, window - shift), shift, most);
                }

                variants = Variant.Merge(variants, ListCopy(node, window - shift), shift, most);
            }

            position.Revive();
        }

        return variants;
    }

    /// <summary>
    /// Holds the position with the most neighbours at its carried rotamer; in a large node as many as halve the tables, so
    /// that the copies along a path take little more room than the first.
    /// </summary>
    private List<Position> Hold(Subproblem node)
    {
        var held = new List<Position>();
        foreach (Position position in node.Positions.OrderByDescending(next => next.Links.Count))
        {
            position.KillAllBut(position.Choice);
            held.Add(position);
            if (16 * node.Entries < Budget.Thresholds.PathEntries
                || 2 * node.Links.Sum(link => (long)link.First.Alive * link.Second.Alive) <= node.Entries)
            {
                break;
            }
        }

        return held;
    }

    // Once a list is full, only what beats its last entry matters; ties with it are not wanted.
    private double Tightened(double window, List<Variant> variants) =>
        variants.Count >= most ? Math.Min(window, variants[most - 1].Extra - context.Noise) : window;

    private Changes? Change(int position, int rotamer) => optimum[position] == rotamer ? null : new Changes(position, rotamer);
}
