using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;

namespace SidechainLR.Solver.Search;

/// <summary>
/// An independent part of the problem, solved in short steps: tightened for as long as that pays, then searched, with
/// patch search beside both. It carries its best assignment through all pruning, so its least energy never changes.
/// </summary>
internal sealed class Component(Subproblem problem, double tolerancePerPosition, TableStack tables, SearchContext context)
{
    private const int FirstSweeps = 3;
    private const int MostSweeps = 48;

    /// <summary>The search begins when a long round closes less than this share of the gap, and prunes less than a tenth.</summary>
    private const double LeastGain = 0.03;

    /// <summary>Patch search gets this share of the other work for each position, since a proof recedes as they grow.</summary>
    private const double PatchSharePerPosition = 0.004;

    private const double LargestPatchShare = 3;

    /// <summary>The most dives, and the most patch searches, in one step. Fixed, so that the threads do not change the answer.</summary>
    private const int Lanes = 4;

    /// <summary>About a second's worth, so that progress is reported and saved in good time.</summary>
    private const long MostPatchWork = 1L << 31;

    private readonly PatchSearch?[] _patches = new PatchSearch?[Lanes];
    private PatchGuide? _guide;
    private BestFirstSearch? _tree;
    private int _sweeps = FirstSweeps;
    private long _boundWork;
    private long _patchWork;

    public Subproblem Problem => problem;

    /// <summary>The energy of the carried assignment.</summary>
    public double Upper { get; private set; } = problem.EnergyOf(problem.Carried());

    public double Lower { get; private set; } = double.NegativeInfinity;

    public bool Solved => Upper - Lower <= Tolerance || _tree is { Finished: true };

    private double Tolerance => Math.Max(tolerancePerPosition * problem.Positions.Count, context.Noise);

    private Effort Effort => context.Effort;

    private long WorkOwedToPatches => (long)(_boundWork * Math.Min(LargestPatchShare, problem.Positions.Count * PatchSharePerPosition)) - _patchWork;

    private long LeastPatchWork => Effort.Scales.LeastPatchPasses * problem.PassWork;

    private bool PatchesAreDue => WorkOwedToPatches > LeastPatchWork;

    /// <summary>Does some work, and returns the parts that came loose.</summary>
    public List<Subproblem> Step()
    {
        if (_tree is null)
        {
            return Tighten();
        }

        // A dive copies the root, so a large root has one at a time.
        int lanes = PatchesAreDue && WorkOwedToPatches > MostPatchWork ? 0 : problem.Entries > Effort.Scales.PathEntries ? 1 : Lanes;
        List<Dive> dives = _tree.Start(lanes, Upper, Tolerance, Effort.Scales);
        RunBesidePatches(dives);
        dives.ForEach(_tree.Collect);
        Lower = Math.Max(Lower, Math.Min(Upper, _tree.Bound));
        return [];
    }

    /// <summary>One round: fold, split, adjust the multipliers, look for a better assignment, prune.</summary>
    private List<Subproblem> Tighten()
    {
        long start = Effort.Work;
        Folding.FoldAll(problem, tables, Effort);
        List<Subproblem> loose = problem.SplitOffComponents();
        Upper = problem.EnergyOf(problem.Carried());
        double before = loose.Count > 0 ? double.NegativeInfinity : Lower;
        MultiplierAdjustment.Sweep(problem, _sweeps, Upper - Tolerance, Effort);
        double bound = MultiplierAdjustment.Drain(problem, Effort);
        Consider(LagrangeHeuristic.Choose(problem, Effort));
        Lower = Math.Max(before, bound);
        _boundWork += Effort.Work - start;
        if (Solved || Effort.Exhausted)
        {
            return loose;
        }

        // Most problems are settled by the first short rounds, which patches would only delay.
        if (_sweeps > 2 * FirstSweeps)
        {
            RunBesidePatches([]);
        }

        double kept = Prune(Upper - bound);
        if (Effort.Scales.SearchAtOnce || (kept > 0.9 && 2 * _sweeps >= MostSweeps && Lower - before <= LeastGain * (Upper - Lower)))
        {
            _tree = new BestFirstSearch(problem, Lower);
        }

        // Pruning costs as much as several sweeps, so it waits longer while it achieves little.
        _sweeps = kept > 0.8 ? Math.Min(2 * _sweeps, MostSweeps) : _sweeps;
        return loose;
    }

    /// <summary>Returns the share of the rotamers that is left.</summary>
    private double Prune(double gap)
    {
        ReducedCostFixing.Pass(problem, gap, Effort);
        new DeadEndElimination(Challengers: 2).Pass(problem, Effort);
        double kept = (double)problem.LivingRotamers / problem.Rotamers;
        problem.Compact(Effort);
        _guide = null;
        foreach (Link link in problem.Links.Where(link => 2 * link.Entries < Effort.Scales.SketchedTable))
        {
            link.Materialise(tables);
        }

        return kept;
    }

    /// <summary>Runs the dives and the patch search that is owed, all from the same assignment, and takes in what they find.</summary>
    private void RunBesidePatches(List<Dive> dives)
    {
        long owed = Math.Min(WorkOwedToPatches, MostPatchWork);
        int lanes = PatchesAreDue ? (owed >= 4 * Lanes * LeastPatchWork ? Lanes : Lanes / 2) : 0;
        _guide ??= lanes > 0 ? new PatchGuide(problem, Effort) : null;
        (int[]? Choice, long Work)[] found = context.SideBySide(dives.Count + lanes, (task, own) =>
            task < dives.Count ? dives[task].Run(own) : (_patches[task - dives.Count] ??= new PatchSearch(seed: task - dives.Count)).Run(problem, _guide!, owed / lanes, own));
        _boundWork += found[..dives.Count].Sum(task => task.Work);
        _patchWork += found[dives.Count..].Sum(task => task.Work);
        Array.ForEach(found, task => Consider(task.Choice));
    }

    private void Consider(int[]? choice)
    {
        if (choice is not null)
        {
            Crossover.Absorb(problem, choice);
            Upper = problem.EnergyOf(problem.Carried());
        }
    }
}
