namespace SidechainLR.Store.Queries;

/// <summary>Tells which runs of a merged store were the shards of one night.</summary>
internal static class ShardRuns
{
    /// <summary>The store's name with this after it is the folder of its submitted nights.</summary>
    public const string NightsSuffix = "-nights";

    /// <summary>The latest run, and the last run of each other shard of its night.</summary>
    /// <param name="runs">Latest first.</param>
    public static List<RunRow> OfLatest(IReadOnlyList<RunRow> runs)
    {
        if (runs is [RunRow latest, ..] && SubmissionOf(latest) is { } submission)
        {
            return [.. runs.TakeWhile(run => SubmissionOf(run) == submission).DistinctBy(run => run.Shard)];
        }

        // Shards that were run by hand: going back in time, a night ends where a shard repeats or N differs.
        static string? Shares(RunRow run) => run.Shard?.Split('/')[^1];
        var seen = new HashSet<string?>();
        return [.. runs.TakeWhile(run => Shares(run) == Shares(runs[0]) && seen.Add(run.Shard))];
    }

    // A submitted shard names its store, which lies in its night's own folder.
    private static string? SubmissionOf(RunRow run) =>
        run.Shard is not null && StoreText.ParseList(run.Arguments) is [_, "--shard", _, "--db", string store, ..]
            && store.Split('/') is [.., string nights, string submission, _] && nights.EndsWith(NightsSuffix, StringComparison.Ordinal)
            ? submission
            : null;
}
