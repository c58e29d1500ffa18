using SidechainLR.Stages.Running;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Terminal;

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
internal sealed class LogDisplay(Streams streams, TimeProvider time, bool quiet) : IRunDisplay
{
    private static readonly TimeSpan Heartbeat = TimeSpan.FromMinutes(1);

    private long _lastBeat = time.GetTimestamp();

    public void During(Action work) => work();

    public void Log(IReadOnlyList<string> lines)
    {
        string now = StoreText.Time(time)[..19];
        streams.Say(lines.Select(line => $"{now}Z {line}"));
    }

    public void Show(RunProgress progress)
    {
        if (!quiet && time.GetElapsedTime(_lastBeat) >= Heartbeat)
        {
            _lastBeat = time.GetTimestamp();
            Log([Wording.Of(progress), .. progress.ActiveTargets.Select(target => $"{target.Path}: {Wording.Of(target, time)}")]);
        }
    }
}
