using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>Raises a subproblem's bound beyond the pairwise one, by Lagrangian terms for triangles of positions.</summary>
/// <remarks>
/// After Sontag and others, UAI 2008 and NIPS 2008. It changes the subproblem's shifts and drops its dead rotamers, but never
/// writes to its energies. So it can be left at any time, and every other rule holds as before. Meanwhile the subproblem must
/// keep its positions and links.
/// </remarks>
internal sealed class TriangleRelaxation
{
    private const int SweepsPerRound = 12;

    /// <summary>The stretches of sweeps in a round with momentum.</summary>
    private const int StretchesPerRound = 8;

    /// <summary>The bound creeps once a round closes less than this share of the gap.</summary>
    private const double QuickGain = 0.25;

    /// <summary>Beyond this an update would outgrow the processor's cache.</summary>
    private const int MostGroups = 96;

    /// <summary>The rank of the rotamer whose r, at the median position, is the problem's scale of energy.</summary>
    private const int ScaleRank = 8;

    /// <summary>In multiples of that scale: the energy that counts as a clash when rotamers are compared.</summary>
    private const double Clash = 4;

    /// <summary>In multiples of that scale: how near to the least r a group is when it is split.</summary>
    private const double Tight = 0.02;

    /// <summary>A round that closes less than this share of the gap is slow.</summary>
    private const double LeastGain = 0.01;

    private const int MostSlowRounds = 3;

    private readonly Subproblem _problem;
    private readonly SearchContext _context;
    private readonly double _scale;

    // The triangles lie in the first. The second takes them when they are regrouped, and in between holds the lumped problem.
    private (TableStack Triangles, TableStack Spare) _tables;
    private long _bytes;
    private TriangleTerms _terms;
    private bool[][] _tightGroups;
    private RotamerPass? _pass;
    private int _slowRounds;

    /// <param name="problem">Has been swept.</param>
    /// <param name="gap">About how far the bound has to rise.</param>
    /// <param name="context">The solve that it belongs to.</param>
    public TriangleRelaxation(Subproblem problem, double gap, SearchContext context)
    {
        _problem = problem;
        _context = context;
        _tables = (context.BorrowTables(), context.BorrowTables());
        _tightGroups = [.. problem.Positions.Select(_ => (bool[])[true])];
        foreach (Position position in problem.Positions)
        {
            double least = MultiplierAdjustment.ReduceSelf(position);
            Elementwise.ShiftAndClamp(position.Reduced, least, double.PositiveInfinity);
        }

        gap = Math.Max(gap, context.Noise);
        _scale = ScaleOf(problem, gap);
        double unit = Math.ScaleB(1, Math.ILogB(Math.Max(gap, 2 * Clash * _scale)) + 1);
        _terms = new TriangleTerms(new LinkGraph(problem), [.. problem.Positions.Select(Grouping.Whole)], unit, _tables.Triangles);
        problem.Positions.ForEach(position => RotamerPass.HandOut(problem, _terms, position));
    }

    /// <summary>Continues another relaxation, which is only read, on a copy of some of its subproblem's rotamers.</summary>
    public TriangleRelaxation(Subproblem copy, TriangleRelaxation original, SearchContext context)
    {
        _problem = copy;
        _context = context;
        _tables = (context.BorrowTables(), context.BorrowTables());
        _tightGroups = original._tightGroups;
        _scale = original._scale;
        _terms = original._terms;
        _pass = original._pass;
    }

    /// <summary>No assignment of the rotamers that lived before the last round has less energy.</summary>
    public double Bound { get; private set; } = double.NegativeInfinity;

    /// <summary>Triangles are still raising the bound, more is left than branching settles at once, and the solve need not stop.</summary>
    public bool IsWorthARound => !Stalled && Rivals >= Math.Min(Budget.Thresholds.TriangleRivals, Positions) && !Budget.Exhausted;

    /// <summary>After the last round: the entries below which the subproblem is worth new triangles.</summary>
    public long EntriesForAnotherTry => Stalled ? _problem.Entries / 2 : _problem.Entries;

    /// <summary>The quick rounds are over. Later ones are longer, and have momentum, which would only disturb the quick ones.</summary>
    public bool Creeps { get; private set; }

    /// <summary>The multipliers, as the last round left them.</summary>
    public TriangleTerms Terms => _terms;

    private WorkBudget Budget => _context.Budget;

    private int Positions => _problem.Positions.Count;

    private int Rivals => _problem.LivingRotamers - Positions;

    private bool Stalled => _slowRounds >= MostSlowRounds || _terms.Triangles.Count == 0;

    /// <summary>Splits groups, adds triangles, sweeps, and derives the bound. Every position must have a living rotamer.</summary>
    /// <param name="target">The energy that the bound is to reach, by which its progress is judged.</param>
    public void Round(double target)
    {
        _problem.Compact(Budget);
        bool hasRoom = Regroup();
        if (hasRoom)
        {
            var lumped = new LumpedProblem(_problem, _terms, _tables.Spare, Budget);
            AddTriangles(lumped);
            Sweep(lumped);
            _tightGroups = lumped.TightGroups(Tight * _scale);
        }

        _pass = new RotamerPass(_problem, _terms, _context.Noise, Budget);
        double gain = _pass.Bound - Bound - _context.Noise;
        double gap = Math.Max(0, target - _pass.Bound);
        Creeps |= gain <= QuickGain * gap;
        _slowRounds = gain <= LeastGain * gap ? _slowRounds + 1 : 0;
        Bound = Math.Max(Bound, _pass.Bound);
    }

    /// <summary>Takes each position's rotamer of least r, and then changes single positions while that lowers the energy.</summary>
    public int[] Choose() =>
        LagrangeHeuristic.Improve(_problem, [.. _problem.Positions.Select(position => Elementwise.ArgMin(position.Reduced))], Budget);

    /// <summary>After a round: no assignment with this rotamer has less energy.</summary>
    public double BoundWith(Position position, int rotamer) => _pass!.BoundWith(position, rotamer);

    /// <summary>After a round, marks dead each rotamer that is in no assignment below the cutoff, but never a carried one.</summary>
    /// <returns>False if a position has no rotamer left.</returns>
    public bool Fix(double cutoff)
    {
        foreach (Position position in _problem.Positions)
        {
            for (int v = 0; v < position.Count; v++)
            {
                if (BoundWith(position, v) >= cutoff && v != position.Choice)
                {
                    position.Kill(v);
                }
            }
        }

        return _problem.Positions.TrueForAll(position => position.Alive > 0);
    }

    /// <summary>
    /// Runs rounds that mark dead what is in no assignment less than <paramref name="window"/> above the carried optimum.
    /// </summary>
    public void NarrowAround(double window)
    {
        double optimum = _problem.EnergyOf(_problem.Carried());
        do
        {
            Round(optimum);
            Fix(optimum + window);
        }
        while (IsWorthARound && optimum - Bound > LeastGain * Math.Min(window, _scale));
    }

    /// <summary>Gives its room back. It must not be used afterwards.</summary>
    public void Release()
    {
        TryHold(0);
        _context.ReturnTables(_tables.Triangles);
        _context.ReturnTables(_tables.Spare);
    }

    // Where most rotamers tie, the gap for each position takes its place.
    private static double ScaleOf(Subproblem problem, double gap)
    {
        double[] spreads = [.. problem.Positions.Select(Spread).Order()];
        return Math.Max(spreads[spreads.Length / 2], gap / spreads.Length);

        static double Spread(Position position) => position.Reduced.ToArray().Order().Take(ScaleRank).Last();
    }

    /// <summary>Lays the triangles out for the groups that are left, split if the memory allows. Returns false if it allows none.</summary>
    private bool Regroup()
    {
        Grouping[] left = [.. _problem.Positions.Select(position => _terms.Groupings[position.Order].Among(position))];
        Grouping[] split = Split(left);
        Grouping[]? affordable = TryHold(BytesFor(split)) ? split : TryHold(BytesFor(left)) ? left : null;
        _tables.Spare.Clear();
        _terms = affordable is null
            ? new TriangleTerms(_terms.Graph, left, _terms.Unit, _tables.Spare)
            : _terms.Regrouped(affordable, _tables.Spare, Budget);
        _tables = (_tables.Spare, _tables.Triangles);
        _tables.Spare.Clear();
        return affordable is not null;
    }

    private Grouping[] Split(Grouping[] groupings)
    {
        var split = new Grouping[groupings.Length];
        var splitter = new GroupSplitter(_problem, Clash * _scale, Budget);
        Budget.ForEach(
            split.Length,
            _problem.PassWork,
            i => split[i] = splitter.Split(_problem.Positions[i], groupings[i], _tightGroups[i], GroupsAfter(groupings[i].Count)));
        return split;
    }

    /// <summary>Padding costs as much as groups do, so a position grows to whole vectors.</summary>
    private int GroupsAfter(int groups)
    {
        int wanted = _pass is null ? Budget.Thresholds.FirstGroups : groups + Budget.Thresholds.MoreGroups;
        return Math.Min(MostGroups, wanted < MinPlusProduct.Width ? wanted : Grouping.Pad(wanted));
    }

    private void Sweep(LumpedProblem lumped)
    {
        if (Creeps)
        {
            lumped.SweepWithMomentum(StretchesPerRound, _tables.Spare);
        }
        else
        {
            lumped.Sweep(SweepsPerRound);
        }

        lumped.ApplyShifts();
    }

    /// <summary>Adds up to one triangle for each position, as far as the memory allows.</summary>
    private void AddTriangles(LumpedProblem lumped)
    {
        foreach (Corners corners in TriangleChoice.Best(_problem, _terms, lumped, Budget).Take(Positions))
        {
            if (!TryHold(_bytes + (2 * Triangle.BytesOf(corners, _terms.Groupings))))
            {
                return;
            }

            _terms.Add(corners);
        }
    }

    // Each stack in turn holds the triangles, or a copy of them with two of the lumped problem.
    private long BytesFor(Grouping[] groupings)
    {
        long triangles = _terms.Triangles.Sum(triangle => Triangle.BytesOf(triangle.Corners, groupings));
        return 2 * (triangles + (2 * LumpedProblem.BytesOf(_terms.Graph, groupings)));
    }

    private bool TryHold(long bytes)
    {
        bool allowed = bytes <= Budget.Thresholds.TriangleBytes && Budget.Memory.TryAdd(bytes - _bytes);
        _bytes = allowed ? bytes : _bytes;
        return allowed;
    }
}
