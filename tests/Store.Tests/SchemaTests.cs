using Microsoft.Data.Sqlite;
using SidechainLR.Store.Queries;

namespace SidechainLR.Store.Tests;

/// <summary>Each <c>Released/N.sql</c> is a dump of a store as format version N wrote it. A released one is never edited.</summary>
public sealed class SchemaTests : IDisposable
{
    private const string Definitions = "SELECT name, sql FROM sqlite_master ORDER BY name";

    private readonly ScratchFolder _folder = new();

    public static TheoryData<int> Versions => [.. Enumerable.Range(1, Schema.Version)];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Versions))]
    public void A_store_of_each_released_version_is_read_and_written(int version)
    {
        string path = Restore(version);
        using (SqliteConnection reader = StoreConnection.OpenForReading(path))
        {
            Assert.Equal(
                ["broken failed ", "tiny optimal -1.25"], Rows(reader, "SELECT target, status, energy FROM results ORDER BY target"));
            Assert.Equal(
                ["A1 S1", "A2 T1"], Rows(reader, "SELECT position_name, rotamer_name FROM assignments WHERE rank = 1 ORDER BY position"));
            Assert.Equal(["1.75", "1.25"], Rows(reader, "SELECT margin FROM margins ORDER BY position"));
        }

        using (StoreLock held = StoreLock.Acquire(path))
        using (var store = new ResultStore(held, TimeSpan.Zero))
        {
            var run = new RunRow();
            store.Begin(run, leftActive: []);
            KnownAnswer answer = store.Read(Catalog.Load).ForPath("/data/tiny.cfn")!;
            store.Save(run, [new StoreUpdate("/data/copy.cfn", "copy", Reasons.Copy) { Reused = answer }]);
        }

        // An upgraded store must be like a new one.
        using SqliteConnection upgraded = StoreConnection.OpenForReading(path);
        using SqliteConnection fresh = StoreConnection.OpenForWriting(_folder["fresh.db"], onNetwork: false);
        Assert.Equal(["-1.25"], Rows(upgraded, "SELECT energy FROM results WHERE target = 'copy'"));
        Assert.Equal(Rows(fresh, Definitions), Rows(upgraded, Definitions));
    }

    [Fact]
    public void An_upgrade_takes_all_its_steps_or_none()
    {
        string path = Restore(Schema.Version);
        using SqliteConnection connection = StoreConnection.OpenForWriting(path, onNetwork: false);
        const int Next = Schema.Version + 1;
        static string Step(int version) => $"ALTER TABLE run ADD COLUMN added{version}";

        Assert.Throws<SqliteException>(() => Schema.Upgrade(connection, Schema.Version, Next + 1, _ => Step(Next)));
        Assert.Equal(Schema.Version, Schema.VersionOf(connection, path));

        Schema.Upgrade(connection, Schema.Version, Next + 1, Step);
        Assert.Equal(
            [$"{Next + 1} "],
            Rows(connection, $"SELECT user_version, coalesce(added{Next}, added{Next + 1}) FROM pragma_user_version, run"));
    }

    [Fact]
    public void A_store_that_was_killed_before_it_had_a_schema_reads_as_empty()
    {
        using SqliteConnection reader = StoreConnection.OpenForReading(_folder.Write("results.db", ""));

        Assert.Empty(Rows(reader, "SELECT * FROM results"));
        Assert.Equal(0, new FileInfo(_folder["results.db"]).Length);
    }

    private static List<string> Rows(SqliteConnection connection, string sql) =>
        [.. UserQuery.Run(connection, sql)[0].Rows.Select(row => string.Join(' ', row))];

    private string Restore(int version)
    {
        using var connection = new SqliteConnection($"Data Source={_folder["released.db"]};Pooling=false");
        connection.Open();
        connection.ExecuteScript(File.ReadAllText(Path.Combine(TestData.Repository, $"tests/Store.Tests/Released/{version}.sql")));
        return _folder["released.db"];
    }
}
