using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>What <c>status</c> shows, from one snapshot of the store.</summary>
internal sealed record StoreStatus(
    IReadOnlyDictionary<string, int> Counts,
    IReadOnlyList<RunRow> LastRuns,
    IReadOnlyList<StoreStatus.Open> Unfinished,
    IReadOnlyList<StoreStatus.Failure> Failed,
    IReadOnlyList<StoreStatus.Suspect> Suspects,
    int TargetsWithWarnings)
{
    /// <summary>A target that was being worked on when this many runs crashed runs last and alone.</summary>
    public const int SuspectCrashes = 2;

    public RunRow? LastRun => LastRuns is [RunRow last, ..] ? last : null;

    public static StoreStatus Read(SqliteConnection connection)
    {
        using SqliteTransaction snapshot = connection.BeginTransaction(deferred: true);
        return new StoreStatus(
            connection.Query<Tally>("SELECT status, count(*) AS Count FROM results GROUP BY status", transaction: snapshot)
                .ToDictionary(tally => tally.Status, tally => tally.Count),
            ShardRuns.OfLatest(
                connection.Query<RunRow>("SELECT * FROM run ORDER BY started_at DESC, id DESC", transaction: snapshot).AsList()),
            connection.Query<Open>(
                """
                SELECT path, part, status, energy, gap, stop_reason FROM results
                WHERE status IN ('feasible', 'unknown') OR stop_reason <> 'finished' ORDER BY gap IS NOT NULL, gap DESC, path, part
                """,
                transaction: snapshot).AsList(),
            connection.Query<Failure>(
                "SELECT path, part, error FROM results WHERE status = 'failed' ORDER BY path, part", transaction: snapshot).AsList(),
            connection.Query<Suspect>("SELECT path, deaths AS Crashes FROM suspect ORDER BY path", transaction: snapshot).AsList(),
            connection.ExecuteScalar<int>("SELECT count(DISTINCT result_id) FROM warnings", transaction: snapshot));
    }

    /// <summary>What SQLite's own checks find wrong with the file; empty if it is sound.</summary>
    public static IReadOnlyList<string> Damage(SqliteConnection connection) =>
    [
        .. connection.Query<string>("PRAGMA integrity_check").Where(line => line != "ok"),
        .. connection.Query<string>("SELECT DISTINCT \"table\" || ' refers to a missing ' || parent FROM pragma_foreign_key_check"),
    ];

    internal sealed record Open(string Path, int? Part, string Status, double? Energy, double? Gap, string StopReason);

    internal sealed record Failure(string Path, int? Part, string Error);

    internal sealed record Suspect(string Path, int Crashes);

    internal sealed record Tally(string Status, int Count);
}
