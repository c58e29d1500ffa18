using System.Diagnostics;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Store;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Running;

/// <summary>Why a file that was found is no target.</summary>
internal enum Skip
{
    Foreign,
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
    private readonly int[] _skipped = new int[3];
    private readonly List<Target> _waiting = [];
    private long _workLeft = targets.Sum(target => target.Weight + Overhead);
    private long _workDone;
    private int _passed;
    private int _solved;
    private int _reused;
    private int _warned;

    public bool AllAnswered => Count(Statuses.Failed) + Count(Statuses.Unknown) == 0;

    /// <summary>A job has left the graph's last stage.</summary>
    public void Passed(Target target, Plan plan)
    {
        lock (_gate)
        {
            if (plan.Wait)
            {
                _waiting.Add(target);
                return;
            }

            // A reused answer is no work done, or the estimate would take the rest to be as quick.
            _passed++;
            _workLeft -= target.Weight + Overhead;
            _workDone += plan.Reuse is null ? target.Weight + Overhead : 0;
        }
    }

    /// <summary>Hands over the targets that were put off until a copy was stored.</summary>
    public IReadOnlyList<Target> TakeWaiting()
    {
        lock (_gate)
        {
            Target[] waiting = [.. _waiting.OrderBy(target => target.Path, StringComparer.Ordinal)];
            _waiting.Clear();
            return waiting;
        }
    }

    /// <summary>Returns how many have now been skipped for this cause.</summary>
    public int Skip(Skip why) => Interlocked.Increment(ref _skipped[(int)why]);

    /// <summary>An outcome has been committed.</summary>
    public void Stored(Outcome outcome)
    {
        string status = outcome.Status;
        lock (_gate)
        {
            _statuses[status] = _statuses.GetValueOrDefault(status) + 1;
            _solved += outcome.Fresh is not null && status != Statuses.Failed ? 1 : 0;
            _reused += outcome.Fresh is null && status != Statuses.Failed ? 1 : 0;
            _warned += outcome.Warnings.Count > 0 || outcome.Fresh?.Row.Warnings is not null ? 1 : 0;
        }
    }

    /// <summary>Sets a run's counts to what they will be once these outcomes are committed.</summary>
    public void CopyTo(RunRow run, params IReadOnlyList<Outcome> pending)
    {
        lock (_gate)
        {
            run.Solved = _solved + pending.Count(outcome => outcome is { Fresh: not null, Status: not Statuses.Failed });
            run.Reused = _reused + pending.Count(outcome => outcome is { Fresh: null, Status: not Statuses.Failed });
            run.Failed = Count(Statuses.Failed) + pending.Count(outcome => outcome.Status == Statuses.Failed);
            run.Skipped = _skipped.Sum();
            run.Targets = targets.Count - run.Skipped;
        }
    }

    public RunProgress Progress(IReadOnlyList<Flight> flights)
    {
        lock (_gate)
        {
            TimeSpan? remaining = _workDone > 0 && _workLeft > 0 ? Stopwatch.GetElapsedTime(_started) * ((double)_workLeft / _workDone) : null;
            return new RunProgress(_passed, targets.Count, (double)_workDone / Math.Max(1, _workDone + _workLeft), remaining, flights);
        }
    }

    /// <param name="ignored">Files whose extension is that of no input.</param>
    public IEnumerable<string> Summary(int ignored)
    {
        int total = targets.Count - _skipped.Sum();
        string statuses = string.Join(", ", Statuses.All.Where(status => Count(status) > 0).Select(status => $"{Count(status)} {status}"));
        int left = total - _statuses.Values.Sum();
        yield return total == 0
            ? "No targets found."
            : $"{Wording.Count(total, "target")} in {Wording.Duration(Stopwatch.GetElapsedTime(_started))}: {(statuses == "" ? "none stored" : statuses)}"
                + $" ({_solved} solved, {_reused} reused{(left > 0 ? $", {left} not reached" : "")}).";

        (int Count, string Why)[] skips =
        [
            (_skipped[(int)Running.Skip.Foreign], "no energy set"),
            (_skipped[(int)Running.Skip.OwnOutput], "packed by sidechainlr; name such a file directly to use it"),
            (_skipped[(int)Running.Skip.Vanished], "deleted during the run"),
        ];
        foreach ((int count, string why) in skips.Where(skip => skip.Count > 0))
        {
            yield return $"{Wording.Count(count, "file")} skipped: {why}.";
        }

        if (ignored > 0)
        {
            yield return $"{Wording.Count(ignored, "file")} ignored: no known extension.";
        }

        if (_warned > 0)
        {
            yield return $"{Wording.Count(_warned, "target")} with warnings, which the store's view 'warnings' lists.";
        }
    }

    private int Count(string status) => _statuses.GetValueOrDefault(status);
}
