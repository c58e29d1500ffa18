using SidechainLR.Solver.Control;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;
using SidechainLR.Solver.Triangles;

namespace SidechainLR.Solver.Search;

/// <summary>
/// An independent part of the problem, solved in short steps: tightened for as long as that pays, by pairs and then by
/// triangles, and then searched, with patch search beside these. It carries its best assignment through all pruning, so
/// its least energy never changes.
/// </summary>
internal sealed class Component(Subproblem problem, double tolerancePerPosition, TableStack tables, SearchContext context)
{
    private const int FirstSweeps = 3;
    private const int MostSweeps = 48;

    /// <summary>A long round has stalled if it closes less than this share of the gap.</summary>
    private const double LeastGain = 0.03;

    /// <summary>Pruning has stalled if it keeps more than this share of the rotamers.</summary>
    private const double KeptWhenStalled = 0.9;

    /// <summary>Pruning costs as much as several sweeps, so rounds grow longer while it keeps more than this share.</summary>
    private const double KeptWhenSlow = 0.8;

    /// <summary>Patch search gets this share of the other work for each position, since a proof recedes as they grow.</summary>
    private const double PatchSharePerPosition = 0.004;

    private const double LargestPatchShare = 3;

    /// <summary>The most dives, and the most patch searches, in one step. Fixed, so that the threads do not change the answer.</summary>
    private const int TasksPerStep = 4;

    /// <summary>About a second's worth, so that progress is reported and saved in good time.</summary>
    private const long MostPatchWork = 1L << 31;

    private readonly PatchSearch?[] _patches = new PatchSearch?[TasksPerStep];

    // Holds only until the problem next loses a rotamer or a link.
    private PatchGuide? _guide;
    private TriangleRelaxation? _triangles;
    private BestFirstSearch? _tree;
    private int _sweeps = FirstSweeps;
    private long _boundWork;
    private long _patchWork;
    private long _boundWorkBeforeSearch;
    private long _tooLargeForTriangles = long.MaxValue;

    public Subproblem Problem => problem;

    /// <summary>The energy of the carried assignment.</summary>
    public double Upper { get; private set; } = problem.EnergyOf(problem.Carried());

    public double Lower { get; private set; } = double.NegativeInfinity;

    public bool Solved => Upper - Lower <= Tolerance || _tree is { Finished: true };

    public bool UsesTriangles => _triangles is not null;

    private double Tolerance => Math.Max(tolerancePerPosition * problem.Positions.Count, context.Noise);

    private WorkBudget Budget => context.Budget;

    private double PatchShare => Math.Min(LargestPatchShare, problem.Positions.Count * PatchSharePerPosition);

    private long WorkOwedToPatches => (long)(_boundWork * PatchShare) - _patchWork;

    private long LeastPatchWork => Budget.Thresholds.LeastPatchPasses * problem.PassWork;

    private bool PatchesAreDue => WorkOwedToPatches > LeastPatchWork;

    private bool MayTryTriangles => problem.Entries < _tooLargeForTriangles;

    /// <summary>Does some work, and returns the parts that came loose.</summary>
    public List<Subproblem> Step()
    {
        if (_triangles is not null)
        {
            RaiseByTriangles(_triangles);
            return [];
        }

        if (_tree is null)
        {
            return Tighten();
        }

        Search(_tree);
        return [];
    }

    private void Search(BestFirstSearch tree)
    {
        List<Dive> dives = tree.Start(DivesInStep(), Upper, Tolerance, Budget.Thresholds);
        RunBesidePatches(dives);
        dives.ForEach(tree.Collect);
        Lower = Math.Max(Lower, Math.Min(Upper, tree.Bound));
        bool isLong = (_boundWork - _boundWorkBeforeSearch) / problem.PassWork >= Budget.Thresholds.PassesBeforeTriangles;
        if (isLong && !Solved && MayTryTriangles)
        {
            _tree = null;
            _guide = null;
            _triangles = new TriangleRelaxation(problem, Upper - Lower, context);
        }
    }

    private int DivesInStep()
    {
        bool patchesFillTheStep = PatchesAreDue && WorkOwedToPatches > MostPatchWork;
        if (patchesFillTheStep)
        {
            return 0;
        }

        // A dive copies the root, so a large root has one at a time.
        return problem.Entries > Budget.Thresholds.PathEntries ? 1 : TasksPerStep;
    }

    /// <summary>One round: fold, split, adjust the multipliers, look for a better assignment, prune.</summary>
    private List<Subproblem> Tighten()
    {
        long start = Budget.Work;
        Folding.FoldAll(problem, tables, Budget);
        List<Subproblem> loose = problem.SplitOffComponents();
        Upper = problem.EnergyOf(problem.Carried());
        double before = loose.Count > 0 ? double.NegativeInfinity : Lower;
        MultiplierAdjustment.Sweep(problem, _sweeps, Upper - Tolerance, Budget);
        double bound = MultiplierAdjustment.Normalise(problem, Budget);
        Consider(LagrangeHeuristic.Choose(problem, Budget));
        Lower = Math.Max(before, bound);
        _boundWork += Budget.Work - start;
        if (Solved || Budget.Exhausted)
        {
            return loose;
        }

        // Most problems are settled by the first short rounds, which patches would only delay.
        if (_sweeps > 2 * FirstSweeps)
        {
            RunBesidePatches([]);
        }

        double kept = Prune(Upper - bound);
        bool largeAndSlow = problem.Entries >= Budget.Thresholds.TriangleEntries && _sweeps > FirstSweeps && kept > KeptWhenSlow;
        if ((largeAndSlow || Budget.Thresholds.TrianglesAtOnce) && MayTryTriangles)
        {
            _triangles = new TriangleRelaxation(problem, Upper - Lower, context);
            return loose;
        }

        bool longRound = 2 * _sweeps >= MostSweeps;
        bool stalled = longRound && kept > KeptWhenStalled && Lower - before <= LeastGain * (Upper - Lower);
        if (stalled || Budget.Thresholds.SearchAtOnce)
        {
            _tree = new BestFirstSearch(problem, Lower);
            _boundWorkBeforeSearch = _boundWork;
        }

        if (kept > KeptWhenSlow)
        {
            _sweeps = Math.Min(2 * _sweeps, MostSweeps);
        }

        return loose;
    }

    /// <summary>One round of triangles, with a look for a better assignment and fixing by reduced cost.</summary>
    private void RaiseByTriangles(TriangleRelaxation triangles)
    {
        long start = Budget.Work;
        triangles.Round(Upper);
        Consider(triangles.Choose());
        Lower = Math.Max(Lower, Math.Min(Upper, triangles.Bound));

        // Quick rounds soon point to the optimum themselves, so they owe nothing to patch search.
        if (triangles.Creeps && !Solved && !Budget.Exhausted)
        {
            _boundWork += Budget.Work - start;
            RunBesidePatches([]);
            _guide = null;
        }

        triangles.Fix(Upper);
        if (Solved || !triangles.IsWorthARound)
        {
            problem.Compact(Budget);
            _tooLargeForTriangles = triangles.EntriesForAnotherTry;
            triangles.Release();
            _triangles = null;
        }
    }

    /// <summary>Returns the share of the rotamers that is left.</summary>
    private double Prune(double gap)
    {
        ReducedCostFixing.Pass(problem, gap, Budget);
        new DeadEndElimination(Challengers: 2).Pass(problem, Budget);
        double kept = (double)problem.LivingRotamers / problem.Rotamers;
        problem.Compact(Budget);
        _guide = null;
        foreach (Link link in problem.Links.Where(link => 2 * link.Entries < Budget.Thresholds.FloatTableEntries))
        {
            link.Materialise(tables);
        }

        return kept;
    }

    /// <summary>Runs the dives and the patch search that is owed, all from the same assignment, and takes in what they find.</summary>
    private void RunBesidePatches(List<Dive> dives)
    {
        long owed = Math.Min(WorkOwedToPatches, MostPatchWork);
        int searches = PatchSearchesFor(owed);
        if (searches > 0)
        {
            _guide ??= new PatchGuide(problem, Budget);
        }

        (int[]? Choice, long Work)[] found = context.SideBySide(
            dives.Count + searches,
            (task, own) => task < dives.Count ? dives[task].Run(own) : RunPatchSearch(task - dives.Count, owed / searches, own));
        _boundWork += found[..dives.Count].Sum(task => task.Work);
        _patchWork += found[dives.Count..].Sum(task => task.Work);
        Array.ForEach(found, task => Consider(task.Choice));
    }

    private int PatchSearchesFor(long work)
    {
        const int SharesForAllTasks = 4 * TasksPerStep;
        if (!PatchesAreDue)
        {
            return 0;
        }

        return work >= SharesForAllTasks * LeastPatchWork ? TasksPerStep : TasksPerStep / 2;
    }

    private int[] RunPatchSearch(int index, long work, SearchContext own)
    {
        PatchSearch search = _patches[index] ??= new PatchSearch(seed: index);
        return search.Run(problem, _guide!, work, own);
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
