using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Running;

/// <summary>Puts what the stages report into words, and keeps the notes for the run's row.</summary>
internal sealed class RunLog(IRunDisplay display, int targets, bool quiet) : IRunLog
{
    // In a larger run, a line for each unchanged file or each warning would bury the news.
    private const int ListUnchangedUpTo = 20;
    private const int SpellWarningsUpTo = 5;
    private const int NotesKept = 100;

    private readonly Lock _gate = new();
    private readonly List<string> _notes = [];
    private readonly string _here = Path.TrimEndingDirectorySeparator(Environment.CurrentDirectory) + Path.DirectorySeparatorChar;
    private Severity _worst;

    /// <summary>The first notes.</summary>
    public IReadOnlyList<string> Notes => _notes;

    /// <summary>The exit code that the worst note calls for.</summary>
    public int ExitCode => _worst switch
    {
        Severity.RunFault => ExitCodes.Fault,
        Severity.TargetFault => ExitCodes.TargetFailed,
        _ => ExitCodes.Success,
    };

    public void Note(string note, Severity severity)
    {
        lock (_gate)
        {
            _worst = severity > _worst ? severity : _worst;
            if (_notes.Count < NotesKept)
            {
                _notes.Add(Wording.Printable(note));
            }
        }

        display.Log([note]);
    }

    public void Skipped(Target target, string cause, int ordinal)
    {
        if (ordinal <= ListUnchangedUpTo && !quiet)
        {
            display.Log([$"skipped: {Wording.Failure(Shorten(target.Path), cause, target.Part.Number)}"]);
        }
    }

    public void Stored(IReadOnlyList<(StoreUpdate Update, KnownAnswer Answer)> batch)
    {
        var lines = new List<string>();
        foreach ((StoreUpdate update, KnownAnswer answer) in batch)
        {
            bool isBad = answer.Status is Statuses.Failed or Statuses.Unknown;
            bool isNews = update.Reason != Reasons.Unchanged || targets <= ListUnchangedUpTo;
            if (isBad || (isNews && !quiet))
            {
                lines.AddRange(Describe(update, answer));
            }
        }

        display.Log(lines);
    }

    private string Shorten(string path) => path.StartsWith(_here, StringComparison.Ordinal) ? path[_here.Length..] : path;

    private IEnumerable<string> Describe(StoreUpdate update, KnownAnswer answer)
    {
        string path = Shorten(update.Label);
        if (answer.Error is { } error)
        {
            yield return $"failed: {Wording.Failure(Shorten(update.Path), error, update.Part.Number)} [{update.Reason}]";
            yield break;
        }

        AnswerRow? fresh = update.Fresh?.Row;
        IReadOnlyList<string> warnings = update.Fresh?.Warnings ?? [];
        bool spellsOut = targets <= SpellWarningsUpTo;
        string capped = fresh?.ListStatus == ListStates.Capped ? $", list cut at {update.Fresh!.Solutions.Count}" : "";
        string warned = warnings.Count > 0 && !spellsOut ? $", {Wording.Count(warnings.Count, "warning")}" : "";
        string time = fresh is null ? "" : $", {Wording.Duration(TimeSpan.FromSeconds(fresh.Seconds))}";
        string result = Wording.Result(answer.Status, answer.Energy, answer.Gap, answer.StopReason);
        yield return $"{path}: {result}{capped}{warned} [{update.Reason}{time}]";

        foreach (string warning in update.Warnings.Concat(spellsOut ? warnings : []))
        {
            yield return $"{path}: warning: {warning}";
        }
    }
}
