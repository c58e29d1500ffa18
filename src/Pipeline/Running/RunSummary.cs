using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Running;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Running;

/// <summary>The lines with which a run ends.</summary>
internal static class RunSummary
{
    private const int MostKinds = 30;

    private static readonly (SkipCause Why, string Cause)[] Skips =
    [
        (SkipCause.Foreign, "no energy set"),
        (SkipCause.OtherFormat, "a format that is not read"),
        (SkipCause.NothingToPack, "nothing to pack"),
        (SkipCause.OwnOutput, "packed by sidechainlr; name such a file directly to use it"),
        (SkipCause.Vanished, "deleted during the run"),
    ];

    /// <param name="row">The finished run.</param>
    /// <param name="tally">Its counts.</param>
    /// <param name="ignored">Files whose extension is that of no input.</param>
    public static IEnumerable<string> Lines(RunRow row, Tally tally, int ignored)
    {
        yield return row.Targets == 0 ? "No targets found." : Headline(row, tally);

        foreach ((SkipCause why, string cause) in Skips.Where(skip => tally.Count(skip.Why) > 0))
        {
            yield return $"{Wording.Count(tally.Count(why), "file")} skipped: {cause}.";
        }

        if (ignored > 0)
        {
            yield return $"{Wording.Count(ignored, "file")} ignored: no known extension.";
        }

        if (tally.IgnoredInput)
        {
            yield return "Predicted models and templates come out better with --use-input, which takes their side chains as evidence.";
        }

        if (tally.Warned > 0)
        {
            yield return $"{Wording.Count(tally.Warned, "target")} with warnings, which the store's view 'warnings' lists.";
        }

        IReadOnlyList<(string Kind, int Targets)> kinds = tally.WarningKinds.Counts;
        foreach ((string kind, int targets) in kinds.Take(MostKinds))
        {
            yield return $"{targets,7}  {Wording.Printable(kind)}";
        }

        if (kinds.Count > MostKinds)
        {
            yield return $"{"",7}  and {Wording.Count(kinds.Count - MostKinds, "rarer kind")}";
        }
    }

    private static string Headline(RunRow row, Tally tally)
    {
        string[] counts = [.. Statuses.All.Where(status => tally.Count(status) > 0).Select(status => $"{tally.Count(status)} {status}")];
        string statuses = counts.Length == 0 ? "none stored" : string.Join(", ", counts);
        int left = row.Targets - Statuses.All.Sum(tally.Count);
        string notReached = left > 0 ? $", {left} not reached" : "";
        return $"{Wording.Count(row.Targets, "target")} in {Wording.Duration(tally.Elapsed)}: {statuses}"
            + $" ({row.Solved} solved, {row.Reused} reused{notReached}).";
    }
}
