using Microsoft.Data.Sqlite;
using SidechainLR.Store.Queries;

namespace SidechainLR.Store.Tests;

public sealed class ResultStoreTests : IDisposable
{
    private readonly ScratchFolder _folder = new();
    private readonly RunRow _run = new();
    private readonly StoreLock _lock;
    private readonly ResultStore _store;

    public ResultStoreTests()
    {
        _lock = StoreLock.Acquire(_folder["results.db"]);
        _store = new ResultStore(_lock, TimeSpan.Zero);
        _store.Begin(_run, leftActive: []);
    }

    public void Dispose()
    {
        _store.Dispose();
        _lock.Dispose();
        _folder.Dispose();
    }

    [Fact]
    public void Commits_are_synced_and_a_network_disk_gets_a_rollback_journal()
    {
        const string Modes = "SELECT journal_mode || ' ' || synchronous FROM pragma_journal_mode, pragma_synchronous";
        static object? Ask(SqliteConnection connection)
        {
            using var command = new SqliteCommand(Modes, connection);
            return command.ExecuteScalar();
        }

        _store.Save(_run, [Solved("/a", Stops.Finished, 1)]);
        Assert.Equal("wal 2", _store.Read(Ask));
        _store.Dispose();
        using SqliteConnection shared = StoreConnection.OpenForWriting(_lock.StorePath, onNetwork: true);
        Assert.Equal("delete 3", Ask(shared));
    }

    [Fact]
    public void A_batch_that_fails_midway_leaves_nothing()
    {
        StoreUpdate broken =
            Solved("/b", Stops.Finished, 1) with { Fresh = new Answer(new AnswerRow()) { Choices = [new(0, 0, null!, 0, "x")] } };

        Assert.Throws<StoreException>(() => _store.Save(_run, [Solved("/a", Stops.Finished, 1), broken]));
        Assert.Equal(0L, Scalar("SELECT (SELECT count(*) FROM answer) + (SELECT count(*) FROM choice) + (SELECT count(*) FROM input)"));
    }

    [Fact]
    public void Checkpoints_replace_each_other_and_give_way_to_the_answer()
    {
        _store.Save(_run, [Solved("/a", Stops.Checkpoint, 3)]);
        _store.Save(_run, [Solved("/a", Stops.Checkpoint, 2), Solved("/a", Stops.Finished, 1)]);

        Assert.Equal("1 1 1.0", Scalar("SELECT (SELECT count(*) FROM answer) || ' ' || count(*) || ' ' || energy FROM solutions"));
    }

    [Theory]
    [InlineData("results")]
    [InlineData("assignments")]
    [InlineData("traces")]
    [InlineData("residues")]
    [InlineData("solutions")]
    [InlineData("margins")]
    [InlineData("clashes")]
    public void A_query_by_target_or_result_scans_no_table(string view)
    {
        foreach (string condition in new[] { "target = 'a'", "result_id = 1" })
        {
            using SqliteConnection reader = StoreConnection.OpenForReading(_lock.StorePath);
            QueryResult plan = UserQuery.Run(reader, $"EXPLAIN QUERY PLAN SELECT * FROM {view} WHERE {condition}")[0];
            Assert.NotEmpty(plan.Rows);
            Assert.DoesNotContain(plan.Rows, step => $"{step[3]}".StartsWith("SCAN", StringComparison.Ordinal));
        }
    }

    [Theory]
    [InlineData("DELETE FROM run")]
    [InlineData("DELETE FROM results")]
    [InlineData("SELECT 1; DROP VIEW results")]
    [InlineData("PRAGMA query_only = OFF; DELETE FROM run")]
    [InlineData("PRAGMA user_version = 7")]
    [InlineData("PRAGMA journal_mode = DELETE")]
    [InlineData("PRAGMA wal_checkpoint")]
    [InlineData("BEGIN EXCLUSIVE")]
    [InlineData("CREATE TEMP TABLE t (a)")]
    [InlineData("VACUUM")]
    [InlineData("VACUUM INTO 'FOLDER/copy.db'")]
    [InlineData("ATTACH 'FOLDER/copy.db' AS other")]
    public void A_users_query_cannot_write(string sql)
    {
        using SqliteConnection reader = StoreConnection.OpenForReading(_lock.StorePath);

        StoreException refusal =
            Assert.Throws<StoreException>(() => UserQuery.Run(reader, sql.Replace("FOLDER", _folder.Root, StringComparison.Ordinal)));
        Assert.Contains("read-only", refusal.Message);
        Assert.False(File.Exists(_folder["copy.db"]));
        Assert.Equal(1L, Scalar("SELECT count(*) FROM runs"));
    }

    [Fact]
    public void A_users_query_may_look_at_the_schema()
    {
        Assert.Equal("result_id", Scalar("SELECT name FROM pragma_table_info('results')"));
        Assert.Equal(0L, Scalar("PRAGMA table_info(results)"));
        Assert.Equal(0L, Scalar("SELECT count(*) FROM warnings"));
    }

    private static StoreUpdate Solved(string path, string stop, double energy) => new(path, path[1..], Reasons.New)
    {
        Fresh = new Answer(new AnswerRow { Status = Statuses.Feasible, StopReason = stop, Energy = energy })
        {
            Solutions = [new(0, energy, null)],
            Choices = [new(0, 0, "p", 0, "r")],
        },
    };

    private object? Scalar(string sql)
    {
        using SqliteConnection reader = StoreConnection.OpenForReading(_lock.StorePath);
        return UserQuery.Run(reader, sql)[0].Rows[0][0];
    }
}
