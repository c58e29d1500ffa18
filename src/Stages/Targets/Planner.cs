using System.Collections.Concurrent;
using SidechainLR.Stages.Formats;
using SidechainLR.Stages.Store;

namespace SidechainLR.Stages.Targets;

/// <summary>What to do about a target. With nothing set: solve it from the start.</summary>
internal sealed record Plan
{
    /// <summary>The target's content, if it had to be hashed to decide.</summary>
    public Fingerprint? Fingerprint { get; init; }

    /// <summary>A stored answer that stands.</summary>
    public KnownAnswer? Reuse { get; init; }

    /// <summary>An unfinished answer to continue from.</summary>
    public KnownAnswer? Resume { get; init; }

    /// <summary>A proof that is being redone under --force, and that only another proof may replace.</summary>
    public KnownAnswer? Proof { get; init; }

    /// <summary>A copy is being solved in this run: ask again when it is stored.</summary>
    public bool Wait { get; init; }
}

/// <summary>Decides from content and settings whether a target needs solving. Thread-safe.</summary>
/// <param name="catalog">What the store knows.</param>
/// <param name="targets">All targets of the run.</param>
/// <param name="settings">The run's settings.</param>
/// <param name="release">This release and its commit, as <see cref="KnownAnswer.Release"/> gives them.</param>
internal sealed class Planner(Catalog catalog, IEnumerable<Target> targets, AnswerSettings settings, string release)
{
    private readonly HashSet<long> _sharedSizes = [.. targets.CountBy(target => target.Size).Where(size => size.Value > 1).Select(size => size.Key)];
    private readonly ConcurrentDictionary<string, bool> _claimed = [];

    public bool Force { get; init; }

    public bool RetryFailed { get; init; }

    /// <param name="target">The target.</param>
    /// <param name="mayWait">Whether it may be put off until a copy of it is stored.</param>
    /// <param name="cancellation">Ends the hashing.</param>
    /// <exception cref="IOException">The file could not be read.</exception>
    public Plan Decide(Target target, bool mayWait, CancellationToken cancellation)
    {
        // A size that nothing else has rules out every stored answer and every copy, with no pass over the bytes.
        if (target.Input is not { } name || !(catalog.HasSize(target.Size) || _sharedSizes.Contains(target.Size)))
        {
            return new Plan();
        }

        var plan = new Plan { Fingerprint = Fingerprint.Take(target.Path, name, cancellation) };
        string key = plan.Fingerprint.KeyUnder(settings);
        KnownAnswer? own = catalog.ForPath(target.Path);
        KnownAnswer? best = catalog.ForKey(key);
        if (best is not null && (catalog.IsFromThisRun(best) || (!Force && Stands(best))))
        {
            bool keepsOwn = !Force && own?.Key == key && own.IsFinal;
            return plan with { Reuse = keepsOwn ? own : best };
        }

        // A failure's message names its file, so no other path shares it.
        if (own is { Failure: Failures.Content } && own.Key == key && own.Release == release && !Force && !RetryFailed)
        {
            return plan with { Reuse = own };
        }

        return !_claimed.TryAdd(key, true) && mayWait ? plan with { Wait = true }
            : Force ? plan with { Proof = best is { IsFinal: true } ? best : null }
            : plan with { Resume = best };
    }

    /// <summary>The record that a stored answer stands for this target.</summary>
    public Outcome Reusing(Target target, KnownAnswer answer)
    {
        KnownAnswer? own = catalog.ForPath(target.Path);
        string? from = MovedFrom(target, answer.ContentHash);
        string reason = own?.Id == answer.Id ? Reasons.Unchanged
            : from is not null ? Reasons.Moved
            : own is null || catalog.IsFromThisRun(answer) ? Reasons.Copy
            : Reasons.AnsweredBefore;
        return new Outcome(target.Path, target.Name, reason) { Reused = answer, MovedFrom = from, Warnings = WarningsAbout(target) };
    }

    /// <summary>The record of a new answer to this target.</summary>
    public Outcome Replacing(Target target, Answer answer)
    {
        string? from = MovedFrom(target, answer.Row.ContentHash);
        string reason = WhyRedone(catalog.ForPath(from ?? target.Path), answer.Row);
        return new Outcome(target.Path, target.Name, reason) { Fresh = answer, MovedFrom = from, Warnings = WarningsAbout(target) };
    }

    // Files beside a target that look as if they counted, and do not.
    private static string[] WarningsAbout(Target target)
    {
        if (target.Input is not { Format: InputFormat.Uai or InputFormat.Lg or InputFormat.Structure } name)
        {
            return [];
        }

        string stem = Path.Combine(Path.GetDirectoryName(target.Path)!, name.Target);
        string? Beside(params string[] paths) => Path.GetFileName(Array.Find(paths, File.Exists));
        if (target.IsStructure)
        {
            return Beside(stem + ".fa", stem + ".faa", stem + name.Extension + ".fasta") is { } sequence
                ? [$"the sequence in {sequence} is ignored: a new sequence is read from {name.Target}.fasta"]
                : [];
        }

        return Beside(target.Path + ".evid", stem + name.Extension + ".evid") is { } evidence
            ? [$"the evidence in {evidence} is ignored: every position is free"]
            : [];
    }

    private bool Stands(KnownAnswer answer) => answer.StopReason switch
    {
        Stops.Finished => true,
        Stops.TimeLimit => settings.Solver.TimeLimit?.TotalSeconds <= answer.TimeLimit,
        _ => false,
    };

    private string? MovedFrom(Target target, string? contentHash) =>
        contentHash is not null && catalog.ForPath(target.Path) is null ? catalog.TakeVanished(contentHash, target.Path) : null;

    private string WhyRedone(KnownAnswer? old, AnswerRow fresh) => old switch
    {
        null => Reasons.New,
        _ when old.ContentHash is null || fresh.ContentHash is null => Reasons.Retried,
        _ when (old.ContentHash, old.SequenceHash, old.Format) != (fresh.ContentHash, fresh.SequenceHash, fresh.Format) => Reasons.ContentChanged,
        _ when old.Key != fresh.Key => old.Settings != fresh.Settings ? Reasons.SettingsChanged : Reasons.ReleaseChanged,
        _ when Force => Reasons.Forced,
        { Status: Statuses.Failed } => old.Release != release ? Reasons.ReleaseChanged : Reasons.Retried,
        _ => Reasons.Continued,
    };
}
