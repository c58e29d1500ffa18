using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>A row of the view <c>changes</c>.</summary>
internal sealed record ChangeRow(
    long ResultId, string Reason, string Status, double? Energy, string? PreviousStatus, double? PreviousEnergy);

/// <summary>The store as the last run left it.</summary>
/// <param name="Results">Every target, in order of path.</param>
/// <param name="Runs">The last run, latest first; for a night in shards, the run of each. Empty in a new store.</param>
/// <param name="IsFirst">No run came before these.</param>
/// <param name="Changes">The targets that these runs gave another answer or path.</param>
/// <param name="TargetsWithWarnings">How many targets have a warning.</param>
internal sealed record LatestResults(
    IReadOnlyList<ResultRow> Results, IReadOnlyList<RunRow> Runs, bool IsFirst, IReadOnlyList<ChangeRow> Changes, int TargetsWithWarnings)
{
    /// <summary>How many targets have each kind of warning.</summary>
    public IReadOnlyList<(string Kind, int Targets)> WarningsByKind { get; init; } = [];

    public static LatestResults Read(SqliteConnection connection)
    {
        List<RunRow> all = connection.Query<RunRow>("SELECT * FROM run ORDER BY started_at DESC, id DESC").AsList();
        List<RunRow> runs = ShardRuns.OfLatest(all);
        return new LatestResults(
            ResultRow.ReadAll(connection),
            runs,
            runs.Count == all.Count,
            [.. runs.SelectMany(run => ChangesOf(connection, run.Id)).DistinctBy(change => change.ResultId)],
            connection.ExecuteScalar<int>("SELECT count(DISTINCT result_id) FROM warnings"))
        {
            WarningsByKind = CountWarnings(connection),
        };
    }

    /// <summary>Whether the last run looked at a target.</summary>
    public bool Saw(ResultRow result) => Runs.Any(run => run.Id == result.SeenRunId);

    /// <summary>A deleted file keeps its row, but its failure or gap is no longer anybody's trouble.</summary>
    public bool IsGone(ResultRow result) => !Saw(result) && !Path.Exists(result.Path);

    private static IReadOnlyList<(string Kind, int Targets)> CountWarnings(SqliteConnection connection)
    {
        var kinds = new WarningKinds();
        const string Lists = "SELECT json_group_array(warning) FROM warnings GROUP BY result_id";
        foreach (string list in connection.Query<string>(Lists, buffered: false))
        {
            kinds.Add(StoreText.ParseList(list));
        }

        return kinds.Counts;
    }

    private static IEnumerable<ChangeRow> ChangesOf(SqliteConnection connection, long runId) => connection.Query<ChangeRow>(
        "SELECT result_id, reason, status, energy, previous_status, previous_energy FROM changes WHERE run_id = @runId ORDER BY path, "
        + "result_id",
        new { runId });
}
