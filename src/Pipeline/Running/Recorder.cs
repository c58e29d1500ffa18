using SidechainLR.Pipeline.Commands;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Store;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Running;

/// <summary>The graph's last block: commits outcomes, and only then counts and logs them.</summary>
internal sealed class Recorder(RunContext run, RunRow row, IReadOnlyList<Target> targets, IRunDisplay display)
{
    // In a larger run, a line for each unchanged file or each warning would bury the news.
    private const int ListUnchangedUpTo = 20;
    private const int SpellWarningsUpTo = 5;
    private const int NotesKept = 100;

    private readonly Lock _gate = new();
    private readonly List<string> _notes = [];
    private readonly string _here = Path.TrimEndingDirectorySeparator(Environment.CurrentDirectory) + Path.DirectorySeparatorChar;
    private int _noteCode;
    private volatile Exception? _fault;

    public Tally Tally { get; } = new(targets);

    /// <summary>The fault of the store that ended the run, if any.</summary>
    public Exception? Fault => _fault;

    public void Store(Outcome[] outcomes)
    {
        try
        {
            if (_fault is null)
            {
                ResultStore store = run.Store.GetAwaiter().GetResult();
                List<Outcome> final = [.. outcomes.Where(outcome => !outcome.IsCheckpoint)];
                Tally.CopyTo(row, final);

                // A run that has every core cannot exceed --jobs, and holding one back would leave it idle until a thread migrates.
                store.Save(row, outcomes, run.Cores.Cores < Environment.ProcessorCount ? run.Cores.Borrow : null);
                Announce(final);
            }
        }
        catch (Exception fault)
        {
            Abort(fault);
        }
    }

    /// <summary>Stops the run, since what it finds can no longer be stored.</summary>
    public void Abort(Exception fault)
    {
        _fault ??= fault;
        run.Stop.Cancel();
    }

    /// <summary>Reports a fault that belongs to no answer, and makes the exit code at least this.</summary>
    public void Note(string note, int exitCode)
    {
        lock (_gate)
        {
            _noteCode = Math.Max(_noteCode, exitCode);
            if (_notes.Count < NotesKept)
            {
                _notes.Add(Wording.Printable(note));
            }
        }

        display.Log([note]);
    }

    /// <summary>Counts a file as skipped, and names the first few.</summary>
    public void Skipped(Target target, Skip why, string cause)
    {
        if (Tally.Skip(why) <= ListUnchangedUpTo && !run.Settings.Quiet)
        {
            display.Log([$"skipped: {Wording.Failure(Shorten(target.Path), cause)}"]);
        }
    }

    public void Tick()
    {
        run.Flights.Save();
        display.Show(Tally.Progress(run.Flights.Snapshot()));
    }

    /// <summary>Records how the run ended, and returns its exit code.</summary>
    /// <param name="signalCode">The exit code of a signal that stopped it.</param>
    public int Finish(int? signalCode)
    {
        Tally.CopyTo(row);
        row.State = _fault is not null ? RunStates.Stopped : signalCode is not null ? RunStates.Interrupted : RunStates.Finished;
        row.ExitCode = _fault is not null ? ExitCodes.Fault : signalCode ?? Math.Max(_noteCode, Tally.AllAnswered ? ExitCodes.Success : ExitCodes.TargetFailed);
        row.FinishedAt = StoreText.Time(DateTime.UtcNow);
        List<string> notes = _fault is null ? _notes : [.. _notes, _fault.Message];
        row.Notes = notes.Count == 0 ? null : string.Join('\n', notes);
        try
        {
            run.Store.GetAwaiter().GetResult().End(row, patiently: _fault is null);
        }
        catch (StoreException fault)
        {
            _fault ??= fault;
        }

        return row.ExitCode.Value;
    }

    private void Announce(List<Outcome> outcomes)
    {
        var lines = new List<string>();
        foreach (Outcome outcome in outcomes)
        {
            KnownAnswer answer = outcome.Reused ?? KnownAnswer.Of(outcome.Fresh!.Row, Release.Full);
            if (outcome.Fresh is not null)
            {
                run.Catalog.Add(answer);
            }

            Tally.Stored(outcome);
            bool isBad = answer.Status is Statuses.Failed or Statuses.Unknown;
            if (isBad || (!run.Settings.Quiet && (outcome.Reason != Reasons.Unchanged || targets.Count <= ListUnchangedUpTo)))
            {
                lines.AddRange(Describe(outcome, answer));
            }
        }

        display.Log(lines);
    }

    private string Shorten(string path) => path.StartsWith(_here, StringComparison.Ordinal) ? path[_here.Length..] : path;

    private IEnumerable<string> Describe(Outcome outcome, KnownAnswer answer)
    {
        string path = Shorten(outcome.Path);
        if (answer.Error is { } error)
        {
            yield return $"failed: {Wording.Failure(path, error)} [{outcome.Reason}]";
            yield break;
        }

        AnswerRow? fresh = outcome.Fresh?.Row;
        IReadOnlyList<string> warnings = outcome.Fresh?.Warnings ?? [];
        bool spellsOut = targets.Count <= SpellWarningsUpTo;
        string capped = fresh?.ListStatus == ListStates.Capped ? $", list cut at {outcome.Fresh!.Solutions.Count}" : "";
        string warned = warnings.Count > 0 && !spellsOut ? $", {Wording.Count(warnings.Count, "warning")}" : "";
        string time = fresh is null ? "" : $", {Wording.Duration(TimeSpan.FromSeconds(fresh.Seconds))}";
        yield return $"{path}: {Wording.Result(answer.Status, answer.Energy, answer.Gap, answer.StopReason)}{capped}{warned} [{outcome.Reason}{time}]";

        foreach (string warning in outcome.Warnings.Concat(spellsOut ? warnings : []))
        {
            yield return $"{path}: warning: {warning}";
        }
    }
}
