using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>Branch and bound for the best assignment of a subproblem below a cutoff.</summary>
internal sealed class DepthFirstSearch
{
    private readonly SearchContext _context;
    private readonly int[] _ids;
    private readonly double _tolerance;
    private readonly long _workLimit;
    private readonly Action<OpenNode>? _postpone;

    // The work limit counts only after the first split, so that every search makes progress.
    private bool _branched;

    // Only a search that keeps its root can rebuild nodes, and so limit the memory of its path.
    private Stack<OpenNode?>? _replays;
    private long _pathLimit = long.MaxValue;

    /// <param name="root">The subproblem, or any with the same positions.</param>
    /// <param name="cutoff">Only lower energies are of interest.</param>
    /// <param name="context">The solve that it belongs to.</param>
    /// <param name="work">The work after which open nodes are given up.</param>
    /// <param name="tolerance">Nodes whose bound is this close to the cutoff are closed.</param>
    /// <param name="postpone">Takes the nodes that are given up.</param>
    public DepthFirstSearch(
        Subproblem root,
        double cutoff,
        SearchContext context,
        long work = long.MaxValue,
        double tolerance = 0,
        Action<OpenNode>? postpone = null)
    {
        _ids = [.. root.Positions.Select(position => position.Id)];
        Energy = cutoff;
        _context = context;
        _postpone = postpone;
        _tolerance = Math.Max(tolerance, context.Noise);
        _workLimit = context.Budget.Work + Math.Min(work, long.MaxValue - context.Budget.Work);
    }

    /// <summary>The best assignment found, as the energy set's rotamers in the order of the root's positions.</summary>
    public int[]? Best { get; private set; }

    /// <summary>Its energy, or the cutoff.</summary>
    public double Energy { get; private set; }

    /// <summary>The least bound of a closed node. Without open nodes, min(this, <see cref="Energy"/>) bounds the root.</summary>
    public double ClosedBound { get; private set; } = double.PositiveInfinity;

    /// <summary>The work and the time sufficed.</summary>
    public bool Complete { get; private set; } = true;

    private WorkBudget Budget => _context.Budget;

    /// <summary><see cref="Best"/> in the dense indices of the positions that the root's were copied from.</summary>
    public int[]? BestAmong(List<Position> originals) =>
        Best is null ? null : [.. originals.Zip(Best, (position, rotamer) => position.IndexOf(rotamer))];

    /// <summary>Searches the living rotamers of a subproblem, or those that an open node leaves. The subproblem is only read.</summary>
    public DepthFirstSearch RunOnCopy(Subproblem root, double bound = double.NegativeInfinity, OpenNode? node = null)
    {
        _replays = new Stack<OpenNode?>([node]);
        while (_replays.TryPop(out node))
        {
            if (node is not null && Closes(node.Bound))
            {
                continue;
            }

            TableStack.Level level = _context.NodeTables.Mark();
            Subproblem copy = node is null
                ? root.Copy(_context.NodeTables, Budget)
                : root.Copy(node.KeptOf(root), _context.NodeTables, Budget);
            copy.Folded = null;
            _pathLimit = _context.NodeTables.Entries + Budget.Thresholds.PathEntries;
            Run(copy, node?.Bound ?? bound);
            _context.NodeTables.Release(level);
            if (Budget.StopReason != StopReason.Finished && _postpone is null && _replays.Count > 0)
            {
                Complete = false;
                break;
            }
        }

        return this;
    }

    /// <summary>Searches a subproblem that has no folded positions, and uses it up.</summary>
    public DepthFirstSearch Run(Subproblem root, double bound = double.NegativeInfinity)
    {
        root.Positions.ForEach(position => position.Choice = -1);
        Explore(root, bound);
        return this;
    }

    private void Explore(Subproblem node, double bound)
    {
        TableStack tables = _context.NodeTables;
        while (Tighten(node, ref bound) is { } choice)
        {
            _branched = true;
            var branching = Branching.Choose(node, choice, Energy - bound);
            if (tables.Entries + node.Entries > _pathLimit)
            {
                // No room for another copy: the first side takes over this node, and the second is rebuilt from the root later.
                branching.Take(first: false);
                (_postpone ?? _replays!.Push)(new OpenNode(node, bound));
                branching.Take(first: true);
                continue;
            }

            branching.Take(first: true);
            TableStack.Level level = tables.Mark();
            Explore(node.Copy(tables, Budget), bound);
            tables.Release(level);
            branching.Take(first: false);
        }
    }

    /// <summary>
    /// Shrinks a node and raises its bound until neither moves. Returns a good assignment, or null if the node is done with.
    /// </summary>
    private int[]? Tighten(Subproblem node, ref double bound)
    {
        var elimination = new DeadEndElimination(Challengers: 1);
        for (int round = 0; !Closes(bound); round++)
        {
            if (Budget.Exhausted || (round == 0 && _branched && Budget.Work >= _workLimit))
            {
                GiveUp(node, bound);
                return null;
            }

            Folding.FoldAll(node, _context.NodeTables, Budget);
            if (!SolveSmallComponents(node, bound))
            {
                return null;
            }

            double before = bound;
            double swept = MultiplierAdjustment.Sweep(node, 3, Energy - _tolerance, Budget);
            if (node.Positions.Count > 0 && Closes(swept))
            {
                return null;
            }

            double normalised = MultiplierAdjustment.Normalise(node, Budget);
            int[] choice = LagrangeHeuristic.Choose(node, Budget);
            Offer(node, choice);
            bound = Math.Max(bound, normalised);
            if (Closes(bound) || !ReducedCostFixing.Pass(node, Energy - normalised, Budget))
            {
                return null;
            }

            elimination.Pass(node, Budget);
            bool stalled = node.LivingRotamers > 0.85 * node.Rotamers && bound - before <= 0.2 * (Energy - bound);
            if ((stalled || Budget.Thresholds.SearchAtOnce) && node.Positions.TrueForAll(position => position.Alive > 1))
            {
                return CompactWith(node, choice);
            }
        }

        return null;
    }

    /// <summary>Compacts a node, and returns the assignment in its new indices, with the least r where its rotamer is gone.</summary>
    private int[] CompactWith(Subproblem node, int[] choice)
    {
        node.Carry(choice);
        node.Compact(Budget);
        choice = [.. node.Positions.Select(position => position.Choice >= 0 ? position.Choice : Elementwise.ArgMin(position.Reduced))];
        node.Positions.ForEach(position => position.Choice = -1);
        return choice;
    }

    /// <summary>Solves each component but the largest by itself. Returns false if that is the end of the node.</summary>
    private bool SolveSmallComponents(Subproblem node, double bound)
    {
        List<Subproblem> components = node.SplitOffComponents();
        if (components.Count == 0)
        {
            return true;
        }

        List<double> bounds = components.ConvertAll(component => MultiplierAdjustment.Sweep(component, 1, double.PositiveInfinity, Budget));
        double others = MultiplierAdjustment.Sweep(node, 1, double.PositiveInfinity, Budget) + bounds.Sum();
        for (int k = 0; k < components.Count; k++)
        {
            others -= bounds[k];
            long work = Math.Max(_workLimit - Budget.Work, node.PassWork);
            DepthFirstSearch search = new DepthFirstSearch(components[k], Energy - others, _context, work)
                .RunOnCopy(components[k], bounds[k]);
            if (!search.Complete)
            {
                // Too hard to finish now. Where nodes are kept for later, branch on the whole, so that this one makes progress.
                node.Positions.AddRange(components.Skip(k).SelectMany(component => component.Positions));
                node.Reindex();
                Complete &= _postpone is not null;
                return _postpone is not null;
            }

            if (search.Best is null)
            {
                return false;
            }

            others += search.Energy;
            node.Constant += search.Energy;
            foreach (Position position in components[k].Positions)
            {
                node.Folded = new FoldedPosition(position.Id, search.Best[position.Order], node.Folded);
            }
        }

        return !Closes(Math.Max(bound, others));
    }

    private void Offer(Subproblem node, int[] choice)
    {
        double energy = node.EnergyOf(choice);
        if (energy < Energy)
        {
            node.Lift(choice, _context.Rotamers);
            Energy = energy;
            Best = Array.ConvertAll(_ids, id => _context.Rotamers[id]);
        }
    }

    private bool Closes(double bound)
    {
        if (bound < Energy - _tolerance)
        {
            return false;
        }

        ClosedBound = Math.Min(ClosedBound, bound);
        return true;
    }

    private void GiveUp(Subproblem node, double bound)
    {
        Complete = false;
        _postpone?.Invoke(new OpenNode(node, bound));
    }
}
