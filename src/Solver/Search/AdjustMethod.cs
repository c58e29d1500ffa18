using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>The default method: gives each unsolved component a turn until all are solved. Their bounds add up.</summary>
internal sealed class AdjustMethod
{
    /// <summary>A turn's least work, so that summing up after it costs little in comparison.</summary>
    private const long TurnWork = 200_000;

    private readonly List<Component> _components = [];
    private readonly TableStack _tables;
    private readonly SearchContext _context;
    private readonly double _tolerancePerPosition;
    private double _offered = double.PositiveInfinity;

    private AdjustMethod(Subproblem problem, TableStack tables, SearchContext context)
    {
        _tables = tables;
        _context = context;
        _tolerancePerPosition = context.Tolerance / Math.Max(1, problem.Positions.Count);
        Add(problem);
    }

    /// <summary>Starts from the carried assignment, uses the problem up, and returns the best bound.</summary>
    public static double Run(Subproblem problem, TableStack tables, SearchContext context) =>
        new AdjustMethod(problem, tables, context).Run();

    private double Run()
    {
        double bound;
        do
        {
            for (int k = 0; k < _components.Count; k++)
            {
                TakeTurn(_components[k]);
            }

            // A gap that is only rounding is closed, lest thousands of them add up.
            bound = _components.Sum(
                component => component.Upper - component.Lower <= 2 * _context.Noise ? component.Upper : component.Lower);
            OfferIfBetter();
            _context.NoteTriangles(_components.Exists(component => component.UsesTriangles));
            _context.Record(bound);
        }
        while (bound < _context.Ceiling && !_components.TrueForAll(component => component.Solved) && !_context.Budget.Exhausted);
        return bound;
    }

    private void TakeTurn(Component component)
    {
        long end = _context.Budget.Work + TurnWork;
        while (!component.Solved && _context.Budget.Work < end && (double.IsInfinity(component.Lower) || !_context.Budget.Exhausted))
        {
            component.Step().ForEach(Add);
        }
    }

    private void Add(Subproblem part) => _components.Add(new Component(part, _tolerancePerPosition, _tables, _context));

    private void OfferIfBetter()
    {
        double upper = _components.Sum(component => component.Upper);
        if (upper < _offered)
        {
            // A component's folded positions may lean on those that came loose from it later.
            _offered = upper;
            foreach (Component component in Enumerable.Reverse(_components))
            {
                component.Problem.Lift(component.Problem.Carried(), _context.Rotamers);
            }

            _context.Offer();
        }
    }
}
