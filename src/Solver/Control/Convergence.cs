namespace SidechainLR.Solver.Control;

/// <summary>The best assignment and bound of a whole problem, their trace, and the reports to the caller.</summary>
internal sealed class Convergence(EnergySet energies, WorkBudget budget, IProgress<SolverProgress>? progress)
{
    private const int TraceRows = 500;
    private const double SecondsBetweenReports = 0.25;

    private readonly List<TracePoint> _trace = [];
    private long _stride = 1;
    private double? _step;
    private double _nextReport;

    /// <summary>The assignment with the lowest total so far, even if that is forbidden.</summary>
    public Assignment? Lowest { get; private set; }

    /// <summary>The best allowed assignment.</summary>
    public Assignment? Best => Lowest is not null && energies.Allows(Lowest.Energy) ? Lowest : null;

    public double LowerBound { get; private set; } = double.NegativeInfinity;

    /// <summary>Triangles are raising the bound.</summary>
    public bool WithTriangles { get; set; }

    public long Iterations { get; private set; }

    /// <summary>Takes an assignment that is no worse than the best, so that the last of tied ones wins, whatever was resumed.</summary>
    public Assignment Offer(ReadOnlySpan<int> rotamers)
    {
        var assignment = new Assignment(rotamers.ToArray(), energies.Total(rotamers));
        Lowest = Lowest is null || assignment.Energy <= Lowest.Energy ? assignment : Lowest;
        return assignment;
    }

    public void Raise(double bound) => LowerBound = Math.Max(LowerBound, bound);

    /// <summary>Ends an iteration.</summary>
    public void Record(double? step = null)
    {
        _step = step;
        if (Iterations % _stride == 0)
        {
            _trace.Add(Now());
            if (_trace.Count == TraceRows)
            {
                _stride *= 2;
                _trace.RemoveAll(point => point.Iteration % _stride != 0);
            }
        }

        Report();
        Iterations++;
    }

    /// <summary>The trace, ending with the final bounds. Rounding may have put an earlier bound just past them.</summary>
    public List<TracePoint> Close(double lowerBound)
    {
        _trace.Add(Now() with { LowerBound = lowerBound });
        return _trace.ConvertAll(point => point with { LowerBound = Math.Min(point.LowerBound, lowerBound) });
    }

    private void Report()
    {
        if (progress is not null && budget.Elapsed.TotalSeconds >= _nextReport)
        {
            TracePoint point = Now();
            _nextReport = point.Seconds + SecondsBetweenReports;
            progress.Report(new SolverProgress(point, Best) { WithTriangles = WithTriangles });
        }
    }

    private TracePoint Now()
    {
        double upperBound = Best?.Energy ?? double.PositiveInfinity;
        return new TracePoint(Iterations, Math.Min(LowerBound, upperBound), upperBound, _step, budget.Elapsed.TotalSeconds);
    }
}
