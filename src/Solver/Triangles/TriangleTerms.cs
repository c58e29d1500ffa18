using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>The triangles of a relaxation, laid out for one grouping of each position, and what they add to each link.</summary>
internal sealed class TriangleTerms
{
    /// <summary>How much more of a position's r goes to a link with one triangle than to a link with none.</summary>
    private const double Preference = 4;

    private readonly List<GroupTable>?[] _sides;
    private readonly TableStack _tables;

    public TriangleTerms(LinkGraph graph, Grouping[] groupings, double unit, TableStack tables)
    {
        Graph = graph;
        Groupings = groupings;
        Unit = unit;
        _tables = tables;
        _sides = new List<GroupTable>?[graph.Ends.Length];
    }

    public LinkGraph Graph { get; }

    public Grouping[] Groupings { get; }

    /// <summary>The energy that a t of 1 stands for: a power of two that keeps floats far from overflow.</summary>
    public double Unit { get; }

    public List<Triangle> Triangles { get; } = [];

    /// <summary>The work of updating every triangle.</summary>
    public long Work { get; private set; }

    /// <summary>Adds a triangle whose multipliers are all 0.</summary>
    public void Add(Corners corners) => Reserve(corners).Clear();

    /// <summary>The same terms for groupings whose parents are these, in other tables. This one is only read.</summary>
    public TriangleTerms Regrouped(Grouping[] groupings, TableStack tables, WorkBudget budget)
    {
        var heir = new TriangleTerms(Graph, groupings, Unit, tables);
        Triangles.ForEach(triangle => heir.Reserve(triangle.Corners));
        budget.ForEach(Triangles.Count, heir.Work, k => heir.Triangles[k].Inherit(Triangles[k], groupings));
        return heir;
    }

    public bool Touches(int link) => _sides[link] is not null;

    /// <summary>Each link's share of a position's r is in proportion to this. Triangles make more of it than pairs do.</summary>
    public double Weight(int link) => 1 + (Preference * Math.Sqrt(_sides[link]?.Count ?? 0));

    /// <summary>Adds a link's Σ t, as energies, to a table that is laid out like a <see cref="GroupTable"/>.</summary>
    public void AddSum(int link, Span<double> sum)
    {
        if (_sides[link] is { } sides)
        {
            foreach (GroupTable side in sides)
            {
                PaddedFloats.AddScaled(Unit, side.Values, sum);
            }
        }
    }

    /// <summary>A lower bound on the sum of the triangles' own terms.</summary>
    public double LeastSum(WorkBudget budget)
    {
        double[] least = new double[Triangles.Count];
        budget.ForEach(least.Length, Work, k => least[k] = Triangles[k].LeastTerm(Groupings));
        return Unit * least.Sum();
    }

    private Triangle Reserve(Corners corners)
    {
        var triangle = Triangle.Take(corners, Groupings, _tables);
        (_sides[corners.IJ] ??= []).Add(triangle.IJ);
        (_sides[corners.IK] ??= []).Add(triangle.IK);
        (_sides[corners.JK] ??= []).Add(triangle.JK);
        Triangles.Add(triangle);
        Work += triangle.Work;
        return triangle;
    }
}
