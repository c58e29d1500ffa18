using SidechainLR.Formats.Inputs;
using SidechainLR.Store;

namespace SidechainLR.Stages.Targets;

/// <summary>Makes the store's update for a target: its answer, why that was reused or made anew, and where the file moved from.</summary>
/// <param name="catalog">What the store knows.</param>
/// <param name="release">This release and its commit, as <see cref="KnownAnswer.Release"/> gives them.</param>
/// <param name="isForced">The run has <c>--force</c>.</param>
internal sealed class UpdateFactory(Catalog catalog, string release, bool isForced)
{
    /// <summary>The run has <c>--sequences</c>, so no file beside a structure could be mistaken for its sequence.</summary>
    public bool HasSequences { get; init; }

    /// <summary>The record that a stored answer stands for this target.</summary>
    public StoreUpdate Reusing(Target target, KnownAnswer answer)
    {
        KnownAnswer? own = catalog.ForPath(target.Path, target.Part.Number);
        string? from = MovedFrom(target, answer.ContentHash);
        string reason = own?.Id == answer.Id ? Reasons.Unchanged
            : from is not null ? Reasons.Moved
            : own is null || catalog.IsFromThisRun(answer) ? Reasons.Copy
            : Reasons.AnsweredBefore;
        return About(target, reason, from) with { Reused = answer };
    }

    /// <summary>The record of a new answer to this target.</summary>
    public StoreUpdate Replacing(Target target, Answer answer)
    {
        string? from = MovedFrom(target, answer.Row.ContentHash);
        string reason = WhyRedone(catalog.ForPath(from ?? target.Path, target.Part.Number), answer.Row);
        return About(target, reason, from) with { Fresh = answer };
    }

    private StoreUpdate About(Target target, string reason, string? from) => new(target.Path, target.Name, reason)
    {
        Part = target.Part,
        RetiresParts = catalog.StaleParts(from ?? target.Path, target.Part.Count).Any(),
        SequencePath = target.SequencePath,
        MovedFrom = from,
        Warnings = (HasSequences && target.IsStructure) || target.Part.Number > 1 ? [] : WarningsAbout(target),
    };

    // Files beside a target that look as if they counted, and do not.
    private static string[] WarningsAbout(Target target)
    {
        if (target.Input is not { Format: InputFormat.Uai or InputFormat.Lg or InputFormat.Structure } name)
        {
            return [];
        }

        string stem = target.Stem;
        string? Beside(params string[] paths) => Path.GetFileName(Array.Find(paths, File.Exists));
        if (target.IsStructure)
        {
            return Beside(stem + ".fa", stem + ".faa", stem + ".ali", stem + ".pir", stem + name.Extension + ".fasta") is { } sequence
                ? [$"the sequence in {sequence} is ignored: a new sequence is read from {name.Target}.fasta, or with --sequences"]
                : [];
        }

        return Beside(target.Path + ".evid", stem + name.Extension + ".evid") is { } evidence
            ? [$"the evidence in {evidence} is ignored: every position is free"]
            : [];
    }

    private string? MovedFrom(Target target, string? contentHash) =>
        contentHash is not null && !catalog.HasPath(target.Path) ? catalog.TakeVanished(contentHash, target.Path) : null;

    private string WhyRedone(KnownAnswer? old, AnswerRow fresh) => old switch
    {
        null => Reasons.New,
        _ when old.ContentHash is null || fresh.ContentHash is null => Reasons.Retried,
        _ when (old.ContentHash, old.SequenceHash, old.Format) != (fresh.ContentHash, fresh.SequenceHash, fresh.Format) =>
            Reasons.ContentChanged,
        _ when old.Key != fresh.Key => old.Settings != fresh.Settings ? Reasons.SettingsChanged : Reasons.ReleaseChanged,
        _ when isForced => Reasons.Forced,
        { Status: Statuses.Failed } => old.Release != release ? Reasons.ReleaseChanged : Reasons.Retried,
        _ => Reasons.Continued,
    };
}
