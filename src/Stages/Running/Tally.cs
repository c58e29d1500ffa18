using System.Diagnostics;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages.Running;

/// <summary>Why a file that was found is no target.</summary>
internal enum SkipCause
{
    Foreign,
    OtherFormat,
    NothingToPack,
    OwnOutput,
    Vanished,
}

/// <summary>Counts what became of a run's targets. Thread-safe.</summary>
internal sealed class Tally(IReadOnlyList<Target> targets)
{
    // A target costs about this many bytes of reading, however small it is.
    private const long Overhead = 20_000;

    private readonly Lock _gate = new();
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly Dictionary<string, int> _statuses = [];
    private readonly int[] _skipped = new int[Enum.GetValues<SkipCause>().Length];
    private readonly List<Target> _waiting = [];
    private long _workLeft = targets.Sum(target => target.Weight + Overhead);
    private long _workDone;
    private int _passed;
    private int _solved;
    private int _reused;

    /// <summary>Committed targets that have a warning.</summary>
    public int Warned { get; private set; }

    /// <summary>A predicted model or a template was packed without regard to its side chains.</summary>
    public bool IgnoredInput { get; set; }

    public WarningKinds WarningKinds { get; } = new();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(_started);

    public bool AllAnswered => Count(Statuses.Failed) + Count(Statuses.Unknown) == 0;

    /// <summary>A job has left the graph's last stage.</summary>
    public void Passed(Target target, ReuseDecision decision)
    {
        lock (_gate)
        {
            if (decision.Wait)
            {
                _waiting.Add(target);
                return;
            }

            // A reused answer is no work done, or the estimate would take the rest to be as quick.
            _passed++;
            _workLeft -= target.Weight + Overhead;
            _workDone += decision.Reuse is null ? target.Weight + Overhead : 0;
        }
    }

    /// <summary>Hands over the targets that were put off until a copy was stored.</summary>
    public IReadOnlyList<Target> TakeWaiting()
    {
        lock (_gate)
        {
            Target[] waiting = [.. _waiting.OrderBy(target => target.Path, StringComparer.Ordinal).ThenBy(target => target.Part.Number)];
            _waiting.Clear();
            return waiting;
        }
    }

    /// <summary>Returns how many have now been skipped for this cause.</summary>
    public int Skip(SkipCause why) => Interlocked.Increment(ref _skipped[(int)why]);

    /// <summary>An update has been committed.</summary>
    public void Stored(StoreUpdate update)
    {
        string status = update.Status;
        lock (_gate)
        {
            _statuses[status] = _statuses.GetValueOrDefault(status) + 1;
            _solved += update.Fresh is not null && status != Statuses.Failed ? 1 : 0;
            _reused += update.Fresh is null && status != Statuses.Failed ? 1 : 0;
            Warned += update.Warnings.Count > 0 || update.Fresh?.Row.Warnings is not null ? 1 : 0;
            WarningKinds.Add(update.Warnings.Concat(update.Fresh?.Warnings ?? []));
        }
    }

    /// <summary>Sets a run's counts to what they will be once these updates are committed.</summary>
    public void CopyTo(RunRow run, params IReadOnlyList<StoreUpdate> pending)
    {
        lock (_gate)
        {
            run.Solved = _solved + pending.Count(update => update is { Fresh: not null, Status: not Statuses.Failed });
            run.Reused = _reused + pending.Count(update => update is { Fresh: null, Status: not Statuses.Failed });
            run.Failed = Count(Statuses.Failed) + pending.Count(update => update.Status == Statuses.Failed);
            run.Skipped = _skipped.Sum();
            run.Targets = targets.Count - run.Skipped;
        }
    }

    public RunProgress Progress(IReadOnlyList<ActiveTarget> active)
    {
        lock (_gate)
        {
            TimeSpan? remaining = _workDone > 0 && _workLeft > 0 ? Elapsed * ((double)_workLeft / _workDone) : null;
            return new RunProgress(_passed, targets.Count, (double)_workDone / Math.Max(1, _workDone + _workLeft), remaining, active);
        }
    }

    /// <summary>The committed targets of one of the <see cref="Statuses"/>.</summary>
    public int Count(string status) => _statuses.GetValueOrDefault(status);

    public int Count(SkipCause why) => _skipped[(int)why];
}

/// <summary>How far a run has got.</summary>
/// <param name="Done">Targets that are dealt with.</param>
/// <param name="Total">All targets.</param>
/// <param name="Fraction">Of the work, from 0 to 1.</param>
/// <param name="Remaining">An estimate, once there is one.</param>
/// <param name="ActiveTargets">What is being worked on.</param>
internal sealed record RunProgress(int Done, int Total, double Fraction, TimeSpan? Remaining, IReadOnlyList<ActiveTarget> ActiveTargets);
