using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Search;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Alternatives;

/// <summary>Finds the best assignment with another rotamer at one position by solving only a region around it.</summary>
/// <remarks>
/// With good multipliers, the optimum takes the least entry of nearly every reduced term. The other terms lie in clusters,
/// each grown until the optimum is also the best of that cluster alone. So whatever lies outside a region of whole
/// clusters cannot cost less than it does at the optimum, and the region alone bounds the extra energy. If the region's
/// answer changes nothing on its border, the bound is met; otherwise the region grows.
/// </remarks>
internal sealed class LocalProof : IMarginProof
{
    private const int MostRounds = 100;

    /// <summary>
    /// The entries for each position from which a problem is dense. Packing has under a thousand, design tens of thousands.
    /// </summary>
    private const long DenseEntries = 5000;

    /// <summary>The entries around the positions with slack from which triangles are quicker on a dense problem.</summary>
    private const long HardClusterEntries = 1_000_000;

    private readonly Subproblem _problem;
    private readonly SearchContext _context;
    private readonly int[] _optimum;
    private readonly Region _region;
    private readonly List<Position>?[] _clusters;

    // The least that each rotamer costs above the optimum, by position.
    private readonly double[][] _leastExtra;

    /// <param name="problem">Carries its optimum, and is as <see cref="AdjustMultipliers"/> left it.</param>
    /// <param name="gap">What that returned.</param>
    /// <param name="context">The solve that it belongs to.</param>
    public LocalProof(Subproblem problem, double gap, SearchContext context)
    {
        _problem = problem;
        _context = context;
        _optimum = problem.Carried();
        _region = new Region(problem);
        _clusters = new List<Position>?[_optimum.Length];
        _leastExtra = [.. problem.Positions.Select(position =>
        {
            double[] extra = new double[position.Count];
            ReducedCostFixing.ExtraEnergies(position, extra);
            Elementwise.ShiftAndClamp(extra, gap, double.PositiveInfinity);
            return extra;
        })];
        FindClusters();
    }

    private LocalProof(LocalProof prepared, SearchContext context)
    {
        _problem = prepared._problem;
        _context = context;
        _optimum = prepared._optimum;
        _region = new Region(_problem);
        _clusters = prepared._clusters;
        _leastExtra = prepared._leastExtra;
    }

    /// <summary>Sweeps until the pairwise bound stalls, and returns how far it stays below the carried optimum.</summary>
    public static double AdjustMultipliers(Subproblem problem, SearchContext context)
    {
        double energy = problem.EnergyOf(problem.Carried());
        double gap = double.PositiveInfinity;
        for (int round = 0; round < MostRounds; round++)
        {
            double before = gap;
            gap = energy - MultiplierAdjustment.Sweep(problem, 5, energy - context.Noise, context.Budget);
            if (gap <= context.Noise || gap > 0.97 * before || context.Budget.Exhausted)
            {
                break;
            }
        }

        return energy - MultiplierAdjustment.Normalise(problem, context.Budget);
    }

    /// <summary>After that, whether the clusters would be too hard: they take in most positions, or many large tables.</summary>
    public static bool HasHardClusters(Subproblem problem, SearchContext context)
    {
        List<Position> slack = WithSlack(problem, context.Noise);
        bool isDense = problem.Entries >= DenseEntries * problem.Positions.Count;
        return 2 * slack.Count > problem.Positions.Count || (isDense && slack.Sum(position => position.PassWork) >= HardClusterEntries);
    }

    public IMarginProof For(SearchContext task) => new LocalProof(this, task);

    public bool Improve(Position position, Func<double> cutoff, Action<List<(Position Position, int Rotamer)>> offer)
    {
        _region.Clear();
        Include(position);
        IncludeNeighbours(position);
        while (Solve(position, cutoff()) is { } changes)
        {
            offer(changes);
            if (!Grow(changes))
            {
                break;
            }
        }

        return _context.Budget.StopReason == StopReason.Finished;
    }

    private static List<Position> WithSlack(Subproblem problem, double noise)
    {
        int[] optimum = problem.Carried();
        return problem.Positions.FindAll(
            position => position.Reduced[position.Choice] > noise || position.Links.Exists(link => link.ReducedEnergy(optimum) > noise));
    }

    private void FindClusters()
    {
        List<Position> seeds = WithSlack(_problem, _context.Noise);
        foreach (Position seed in seeds.Where(seed => _clusters[seed.Order] is null))
        {
            _region.Clear();
            Include(seed);
            while (Solve(null, -_context.Noise) is { } changes && Grow(changes))
            {
                // Grown; its new members are solved with it.
            }

            List<Position> cluster = [.. _region.Members];
            cluster.ForEach(position => _clusters[position.Order] = cluster);
        }
    }

    private bool IsSlack(Link link) => link.ReducedEnergy(_optimum) > _context.Noise;

    /// <summary>Adds a position with its cluster, and with both ends of every link on which the optimum has slack.</summary>
    private void Include(Position start)
    {
        int next = _region.Members.Count;
        for (_region.Add(start); next < _region.Members.Count; next++)
        {
            Position position = _region.Members[next];
            if (_clusters[position.Order] is { } cluster && !_region.Contains(cluster[0]))
            {
                _region.Add(cluster[0]);
            }
            else if (_clusters[position.Order] is { } own && own[0] == position)
            {
                own.ForEach(member => _region.Add(member));
            }

            foreach (Link link in position.Links)
            {
                if (IsSlack(link))
                {
                    _region.Add(link.Other(position));
                }
            }
        }
    }

    private void IncludeNeighbours(Position position) => position.Links.ForEach(link => Include(link.Other(position)));

    private bool Grow(List<(Position Position, int Rotamer)> changes)
    {
        int before = _region.Members.Count;
        changes.ForEach(change => IncludeNeighbours(change.Position));
        return _region.Members.Count > before;
    }

    /// <summary>
    /// The region's best assignment that costs less extra than the cutoff and differs at <paramref name="moved"/>, if any.
    /// </summary>
    private List<(Position Position, int Rotamer)>? Solve(Position? moved, double cutoff)
    {
        // In reduced terms the optimum costs only its slack; the region's own energies differ from those by a constant.
        double slack = 0;
        double energy = 0;
        foreach (Position position in _region.Members)
        {
            slack += position.Reduced[position.Choice];
            energy += position.Self[position.Choice];
            foreach (Link link in position.Links)
            {
                bool inside = _region.Contains(link.Other(position));
                if (!inside)
                {
                    energy += link.Shift(position)[position.Choice];
                }
                else if (link.First == position)
                {
                    slack += link.ReducedEnergy(_optimum);
                    energy += link[position.Choice, link.Second.Choice];
                }
            }
        }

        int[] others = moved is null ? [] : Candidates(moved);
        if ((moved is not null && others.Length == 0) || _context.Budget.Exhausted)
        {
            return null;
        }

        TableStack.Level level = _context.NodeTables.Mark();
        Subproblem part = _region.Extract(
            position => position == moved ? others : Candidates(position),
            (link, inner, self) => Elementwise.Add(link.Shift(inner), self),
            _context.NodeTables,
            _context.Budget);
        var search = new DepthFirstSearch(part, energy + cutoff, _context);
        bool large = 8 * part.Entries > _context.Budget.Thresholds.PathEntries;
        int[]? best = (large ? search.RunOnCopy(part) : search.Run(part)).BestAmong(_region.Members);
        _context.NodeTables.Release(level);
        return best is null ? null : [.. _region.Members.Zip(best).Where(pair => pair.Second != pair.First.Choice)];

        // A cluster must be proven on all its rotamers; a margin only on those that some assignment below the cutoff has.
        int[] Candidates(Position position) => [.. Enumerable.Range(0, position.Count).Where(v => v == position.Choice ? position != moved
            : position.Reduced[v] < slack + cutoff && (moved is null || _leastExtra[position.Order][v] < cutoff))];
    }
}
