using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>A trace made ready to plot: two curves, and the range that shows them.</summary>
internal sealed class Convergence
{
    // The first assignments may hold clashes of 1e22, which would flatten all the rest.
    private const double MostTypicalDistances = 8;
    private const double ClashEnergy = 1e6;

    private Convergence(IReadOnlyList<TraceRow> trace)
    {
        ByTime = trace[^1].Seconds >= 1;
        double X(TraceRow row) => ByTime ? row.Seconds : row.Iteration;
        Best = [.. trace.Where(row => row.UpperBound is not null).Select(row => (X(row), row.UpperBound!.Value))];
        Bound = [.. trace.Where(row => row.LowerBound is not null).Select(row => (X(row), row.LowerBound!.Value))];
        End = Math.Max(1, X(trace[^1]));

        double[] values = [.. Best.Concat(Bound).Select(point => point.Y)];
        double[] finals = [.. Best.TakeLast(1).Concat(Bound.TakeLast(1)).Select(point => point.Y)];
        (double low, double high) = (finals.Min(), finals.Max());
        double size = Math.Max(1, Math.Max(Math.Abs(low), Math.Abs(high)));
        double[] distances =
            [.. values.Select(y => Math.Max(low - y, y - high)).Where(d => d > 1e-9 * size && d < ClashEnergy * size).Distinct().Order()];
        double typical = Math.Max(high - low, distances is [] ? 0 : distances[(distances.Length - 1) / 2]);
        double reach = Math.Max(MostTypicalDistances * typical, 0.05 * size);
        (Low, High) = (Math.Max(values.Min(), low - reach), Math.Min(values.Max(), high + reach));
        if (High - Low <= 1e-6 * size)
        {
            (Low, High) = (Low - (0.01 * size), High + (0.01 * size));
        }
    }

    /// <summary>Whether X is in seconds. A solve of under a second goes by iteration.</summary>
    public bool ByTime { get; }

    /// <summary>The energy of the best assignment so far.</summary>
    public IReadOnlyList<(double X, double Y)> Best { get; }

    /// <summary>The proven bound so far.</summary>
    public IReadOnlyList<(double X, double Y)> Bound { get; }

    /// <summary>X runs from 0 to this.</summary>
    public double End { get; }

    public double Low { get; }

    public double High { get; }

    /// <summary>Returns null if neither bound was ever finite.</summary>
    public static Convergence? Of(IReadOnlyList<TraceRow> trace) =>
        trace.Any(row => (row.LowerBound ?? row.UpperBound) is not null) ? new Convergence(trace) : null;

    /// <summary>The value that a curve has reached at X; null before its first point.</summary>
    public static double? At(IReadOnlyList<(double X, double Y)> curve, double x) =>
        curve.Where(point => point.X <= x).Select(point => (double?)point.Y).LastOrDefault();
}
