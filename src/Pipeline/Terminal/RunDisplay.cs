using System.Diagnostics;
using SidechainLR.Stages.Store;

namespace SidechainLR.Pipeline.Terminal;

/// <summary>How far a run has got.</summary>
/// <param name="Done">Targets that are dealt with.</param>
/// <param name="Total">All targets.</param>
/// <param name="Fraction">Of the work, from 0 to 1.</param>
/// <param name="Remaining">An estimate, once there is one.</param>
/// <param name="Flights">What is being worked on.</param>
internal sealed record RunProgress(int Done, int Total, double Fraction, TimeSpan? Remaining, IReadOnlyList<Flight> Flights)
{
    public override string ToString() =>
        $"{Done} of {Total} done{(Remaining is { } left ? $", about {Wording.Duration(TimeSpan.FromSeconds(Math.Ceiling(left.TotalSeconds)))} left" : "")}";
}

/// <summary>Shows a run as it goes. Its methods may be called from any thread.</summary>
internal interface IRunDisplay
{
    /// <summary>Runs the work, and keeps the display up while it lasts.</summary>
    void During(Action work);

    void Log(IReadOnlyList<string> lines);

    /// <summary>Called several times a second.</summary>
    void Show(RunProgress progress);
}

/// <summary>Plain lines for a log file, each with its time, and a sign of life every minute.</summary>
internal sealed class LogDisplay(Streams streams, bool quiet) : IRunDisplay
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMinutes(1);

    private long _lastBeat = Stopwatch.GetTimestamp();

    public void During(Action work) => work();

    public void Log(IReadOnlyList<string> lines)
    {
        string now = StoreText.Time(DateTime.UtcNow)[..19];
        streams.Say(lines.Select(line => $"{now}Z {line}"));
    }

    public void Show(RunProgress progress)
    {
        if (!quiet && Stopwatch.GetElapsedTime(_lastBeat) >= Heartbeat)
        {
            _lastBeat = Stopwatch.GetTimestamp();
            Log([progress.ToString(), .. progress.Flights.Select(flight => $"{flight.Path}: {Wording.Of(flight)}")]);
        }
    }
}
