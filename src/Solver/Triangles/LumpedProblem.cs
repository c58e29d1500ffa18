using System.Buffers;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>The reduced problem with each group of rotamers as one state: a few small tables of floats on which sweeps are quick.</summary>
/// <remarks>
/// It only proposes multipliers. Its rounding can weaken the bound that a <see cref="RotamerPass"/> derives, but not falsify it.
/// </remarks>
internal sealed class LumpedProblem
{
    /// <summary>Enough for the quick changes after a repeated move to die down.</summary>
    private const int SweepsPerStretch = 6;

    private readonly Subproblem _problem;
    private readonly TriangleTerms _terms;
    private readonly WorkBudget _budget;

    // By link, in the terms' unit: c(g, h) = Costs[g, h] − EarlierShift[g] − LaterShift[h]. Changes of t go into the costs.
    private readonly (GroupTable Costs, GroupTable EarlierShift, GroupTable LaterShift)[] _links;

    // By position: each group's r at its last visit.
    private readonly float[][] _reduced;
    private float[] _weights = [];
    private List<(int Count, long Work, Action<int> Step)>? _batches;

    /// <summary>Each position's r must have been handed to its links. Each table then counts from 0, and is cut off at 1.</summary>
    public LumpedProblem(Subproblem problem, TriangleTerms terms, TableStack tables, WorkBudget budget)
    {
        _problem = problem;
        _terms = terms;
        _budget = budget;
        _reduced = Array.ConvertAll(terms.Groupings, grouping => new float[grouping.Padded]);
        _links = Array.ConvertAll(terms.Graph.Ends, ends =>
        {
            int rows = terms.Groupings[ends.Earlier].Padded;
            int columns = terms.Groupings[ends.Later].Padded;
            return (GroupTable.Take(rows, columns, tables), GroupTable.Take(1, rows, tables), GroupTable.Take(1, columns, tables));
        });
        budget.ForEach(_links.Length, 3 * problem.PassWork, Lump);
    }

    public static long BytesOf(LinkGraph graph, Grouping[] groupings) =>
        graph.Ends.Sum(ends => sizeof(float) * (groupings[ends.Earlier].Padded + 1L) * (groupings[ends.Later].Padded + 1));

    /// <summary>A link's c, until the first sweep.</summary>
    public GroupTable Costs(int link) => _links[link].Costs;

    /// <summary>Updates every triangle and then every position, so many times. No triangle may be added afterwards.</summary>
    public void Sweep(int sweeps)
    {
        _batches ??= Schedule();
        for (int sweep = 0; sweep < sweeps && !_budget.Exhausted; sweep++)
        {
            _batches.ForEach(batch => _budget.ForEach(batch.Count, batch.Work, batch.Step));
        }
    }

    /// <summary>Sweeps in stretches, and repeats each stretch's move before the next. The bound ends no lower than it began.</summary>
    /// <param name="stretches">Their number.</param>
    /// <param name="tables">Room for a copy of this problem and its triangles.</param>
    public void SweepWithMomentum(int stretches, TableStack tables)
    {
        Sweep(SweepsPerStretch);
        var momentum = new LumpedMomentum(MovingTables(), Bound(), tables, _budget);
        for (int left = stretches - 1; left > 0 && !_budget.Exhausted; left--)
        {
            Sweep(SweepsPerStretch);
            double bound = Bound();
            if (!momentum.UndoIfWorse(bound) && left > 1)
            {
                momentum.Extrapolate(bound);
            }
        }
    }

    /// <summary>Adds the groups' shifts to those of their rotamers.</summary>
    public void ApplyShifts() => _budget.ForEach(_links.Length, _problem.PassWork / 8, ApplyShifts);

    /// <summary>For each position, the groups whose r is within this energy of the least: those that hold the bound down.</summary>
    public bool[][] TightGroups(double within) => Array.ConvertAll(_reduced, reduced =>
    {
        double limit = reduced.Min() + (within / _terms.Unit);
        return Array.ConvertAll(reduced, r => r <= limit);
    });

    private static (int, long, Action<int>) Batch(int[] items, Func<int, long> work, Action<int> step) =>
        (items.Length, items.Sum(work), k => step(items[k]));

    private List<(int Count, long Work, Action<int> Step)> Schedule()
    {
        _weights = [.. Enumerable.Range(0, _links.Length).Select(link => (float)_terms.Weight(link))];
        List<Triangle> triangles = _terms.Triangles;
        int[][] triangleBatches = LinkGraph.Batches(
            triangles.Count, _links.Length, k => [triangles[k].Corners.IJ, triangles[k].Corners.IK, triangles[k].Corners.JK]);
        return
        [
            .. triangleBatches.Select(batch => Batch(batch, k => triangles[k].Work, k => Update(triangles[k]))),
            .. _terms.Graph.PositionBatches.Select(batch => Batch(batch, VisitWork, Visit)),
        ];
    }

    // Σ min c, which after a sweep is the bound but for a constant.
    private double Bound()
    {
        float[] least = new float[_links.Length];
        _budget.ForEach(least.Length, _links.Sum(link => (long)link.Costs.Values.Length), link =>
        {
            Span<float> byColumn = stackalloc float[Costs(link).Columns];
            MinPlus.AlongColumns<float>(Costs(link).Values, Shift(link, earlier: true), byColumn);
            MinPlus.AlongRows<float>(byColumn, Shift(link, earlier: false), least.AsSpan(link, 1));
        });
        return least.Sum(value => (double)value);
    }

    private GroupTable[] MovingTables() =>
    [
        .. _terms.Triangles.SelectMany(triangle => (GroupTable[])[triangle.IJ, triangle.IK, triangle.JK]),
        .. _links.Where((_, link) => _terms.Touches(link)).Select(link => link.Costs),
        .. _links.SelectMany(link => (GroupTable[])[link.EarlierShift, link.LaterShift]),
    ];

    private long VisitWork(int i) =>
        _terms.Graph.Neighbours[i].Sum(neighbour => (long)Costs(neighbour.Link).Values.Length + Subproblem.LinkOverhead);

    private void Lump(int link)
    {
        Span<float> costs = Costs(link).Values;
        double[] room = ArrayPool<double>.Shared.Rent(costs.Length);
        Span<double> least = room.AsSpan(0, costs.Length);
        using (var grouped = new GroupedLink(_problem.Links[link], link, _terms))
        {
            grouped.MinByGroups(least);
        }

        PaddedFloats.Narrow(least, Elementwise.Min(least), 1 / _terms.Unit, costs);
        ArrayPool<double>.Shared.Return(room);
        _links[link].EarlierShift.Values.Clear();
        _links[link].LaterShift.Values.Clear();
    }

    /// <summary>
    /// The triangle takes all of c from its links, and gives back to each in turn a share of the least that its three sides then
    /// cost together with that pair of groups: a third, half of what is left, and the rest. Its own term ends with 0 as its least.
    /// </summary>
    private unsafe void Update(Triangle triangle)
    {
        Corners at = triangle.Corners;
        int i = triangle.IJ.Rows;
        int j = triangle.JK.Rows;
        int k = triangle.JK.Columns;
        int largest = Math.Max(i * j, Math.Max(i, j) * k);
        const int CacheLine = 64;
        byte* unaligned = stackalloc byte[(sizeof(float) * ((i * j) + (i * k) + (2 * j * k) + largest)) + CacheLine];
        float* room = (float*)(((nint)unaligned + CacheLine - 1) & -CacheLine);
        var ij = new Span<float>(room, i * j);
        var ik = new Span<float>(room += ij.Length, i * k);
        var jk = new Span<float>(room += ik.Length, j * k);
        var kj = new Span<float>(room += jk.Length, j * k);
        var product = new Span<float>(room + kj.Length, largest);
        Withdraw(at.IJ, triangle.IJ, ij);
        Withdraw(at.IK, triangle.IK, ik);
        Withdraw(at.JK, triangle.JK, jk);

        MinPlusProduct.Transpose(jk, k, kj);
        MinPlusProduct.Multiply(ik, (k, 1), kj, _terms.Groupings[at.K].Count, j, product[..ij.Length]);
        PaddedFloats.HandBack(1f / 3, product, ij, triangle.IJ.Values, Costs(at.IJ).Values);
        MinPlusProduct.Multiply(ij, (j, 1), jk, _terms.Groupings[at.J].Count, k, product[..ik.Length]);
        PaddedFloats.HandBack(1f / 2, product, ik, triangle.IK.Values, Costs(at.IK).Values);
        MinPlusProduct.Multiply(ij, (1, j), ik, _terms.Groupings[at.I].Count, k, product[..jk.Length]);
        PaddedFloats.HandBack(1, product, jk, triangle.JK.Values, Costs(at.JK).Values);
    }

    // A link's c as it would be without one triangle's t.
    private void Withdraw(int link, GroupTable multipliers, Span<float> result) =>
        PaddedFloats.Reduce(
            Costs(link).Values, multipliers.Values, _links[link].EarlierShift.Values, _links[link].LaterShift.Values, result);

    /// <summary>Pulls each link's minima into r, and hands r back in shares.</summary>
    private void Visit(int i)
    {
        Span<float> reduced = _reduced[i];
        reduced.Clear();
        float weights = 0;
        foreach ((int neighbour, int link) in _terms.Graph.Neighbours[i])
        {
            ref var tables = ref _links[link];
            if (i < neighbour)
            {
                MinPlus.AlongRows<float>(tables.Costs.Values, tables.LaterShift.Values, tables.EarlierShift.Values);
            }
            else
            {
                MinPlus.AlongColumns<float>(tables.Costs.Values, tables.EarlierShift.Values, tables.LaterShift.Values);
            }

            PaddedFloats.AddScaled(1, Shift(link, earlier: i < neighbour), reduced);
            weights += _weights[link];
        }

        foreach ((int neighbour, int link) in _terms.Graph.Neighbours[i])
        {
            PaddedFloats.AddScaled(-_weights[link] / weights, reduced, Shift(link, earlier: i < neighbour));
        }
    }

    private Span<float> Shift(int link, bool earlier) => earlier ? _links[link].EarlierShift.Values : _links[link].LaterShift.Values;

    private void ApplyShifts(int index)
    {
        Link link = _problem.Links[index];
        foreach (Position end in (ReadOnlySpan<Position>)[link.First, link.Second])
        {
            ReadOnlySpan<float> byGroup = Shift(index, earlier: end == link.EarlierEnd);
            ReadOnlySpan<int> groupOf = _terms.Groupings[end.Order].GroupOf;
            Span<double> shift = link.Shift(end);
            for (int v = 0; v < shift.Length; v++)
            {
                shift[v] += _terms.Unit * byGroup[groupOf[v]];
            }
        }
    }
}
