using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Cluster;

public sealed class MergeTests : IDisposable
{
    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Every_table_and_column_is_carried_over_under_new_ids()
    {
        _here.WriteSets("in", 2);
        _here.Write("in/helix.pdb", Samples.Helix());
        _here.Write("in/broken.cfn", "{");
        _here.Expect(1, "run", "in", "--db", "a.db", "--top", "3", "--margins", "--out", "out");
        _here.Rows("INSERT INTO suspect VALUES ('/gone.cfn', 2)", "a.db");
        _here.Rows("INSERT OR REPLACE INTO clash SELECT DISTINCT answer_id, 0, 'A:1', 'CB', 'A:5', 'CG', 1.5 FROM residue", "a.db");
        _here.Rows("UPDATE answer SET warnings = '[\"a warning\"]'", "a.db");

        // A table that the schema gains must be filled here, which then shows whether merge knows it.
        Assert.All(
            _here.Tables("a.db"), table => Assert.True(_here.Number($"SELECT count(*) FROM {table}", "a.db") > 0, $"{table} is empty"));

        _here.Write("other.cfn", Samples.Tiny());
        _here.Expect(0, "run", "other.cfn");
        List<string> expected = [.. _here.Content("a.db").Concat(_here.Content("results.db")).Order(StringComparer.Ordinal)];
        Assert.Contains("4 new answers", _here.Expect(0, "merge", "a.db").Output);
        Assert.Equal(expected, _here.Content("results.db").Order(StringComparer.Ordinal));

        Assert.Contains("0 new answers", _here.Expect(0, "merge", "a.db", "./a.db").Output);
        Assert.Equal(expected, _here.Content("results.db").Order(StringComparer.Ordinal));
    }

    [Fact]
    public void Merged_shards_equal_one_run_and_leave_nothing_to_solve()
    {
        _here.WriteSets("in", 9);
        _here.Write("in/copy.cfn", Samples.Dense(0));
        _here.Expect(0, "run", "in", "--db", "whole.db");
        for (int index = 0; index < 3; index++)
        {
            _here.Expect(0, "run", "in", "--shard", $"{index}/3", "--db", $"{index}.db");
        }

        _here.Expect(0, "merge", "0.db", "1.db", "2.db");
        Assert.Equal(_here.Answers("whole.db"), _here.Answers("results.db"));
        _here.Expect(0, "merge", "whole.db");
        Assert.Equal(_here.Answers("whole.db"), _here.Answers("results.db"));
        Assert.Contains("0 solved, 10 reused", _here.Expect(0, "run", "in").Output);
        _here.Expect(0, "verify");
    }

    [Theory]
    [InlineData("status = 'feasible', stop_reason = 'time limit'", "")]
    [InlineData("status = 'failed', failure = 'memory', energy = NULL", "")]
    [InlineData("stop_reason = 'time limit'", "")]
    [InlineData("status = 'feasible', energy = 0, lower_bound = -2", "status = 'feasible', energy = -1, lower_bound = -9")]
    [InlineData("status = 'feasible', lower_bound = -9", "status = 'feasible', lower_bound = -2")]
    [InlineData("status = 'unknown', energy = NULL", "status = 'feasible', lower_bound = -9")]
    [InlineData("status = 'feasible', stop_reason = 'checkpoint'", "status = 'feasible', stop_reason = 'time limit'")]
    public void The_better_answer_wins_in_either_order_though_it_is_older(string worse, string better)
    {
        _here.Write("a.cfn", Samples.Tiny());
        foreach ((string store, string change) in new[] { ("better.db", better), ("worse.db", worse) })
        {
            _here.Expect(0, "run", "a.cfn", "--db", store);
            _here.Rows($"UPDATE answer SET {(change == "" ? "id = id" : change)}", store);
        }

        AssertEitherOrder(
            "better.db", "worse.db", "SELECT status, energy, lower_bound, stop_reason, finished_at FROM results", like: "better.db");
    }

    [Fact]
    public void A_changed_input_beats_its_stale_answer_and_so_does_one_that_changed_back()
    {
        const string Energy = "SELECT energy FROM results";
        _here.Write("a.cfn", Samples.Tiny("-9.00"));
        _here.Expect(0, "run", "a.cfn", "--db", "old.db");
        _here.Write("a.cfn", Samples.Tiny("5.00"));
        _here.Expect(0, "run", "a.cfn", "--db", "new.db");
        AssertEitherOrder("old.db", "new.db", Energy, like: "new.db");

        _here.Write("a.cfn", Samples.Tiny("-9.00"));
        _here.Expect(0, "run", "a.cfn", "--db", "old.db");
        AssertEitherOrder("old.db", "new.db", Energy, like: "old.db");

        _here.Write("a.cfn", "{");
        _here.Expect(1, "run", "a.cfn", "--db", "new.db");
        AssertEitherOrder("old.db", "new.db", "SELECT status, error FROM results", like: "new.db");
    }

    [Fact]
    public void A_run_on_a_base_solves_only_what_that_lacks_and_moved_files_keep_their_rows()
    {
        _here.WriteSets("in", 6);
        _here.Write("in/broken.cfn", "{");
        _here.Expect(1, "run", "in", "--out", "out");
        File.Copy(_here["results.db"], _here["before.db"]);
        string id = _here.Row("SELECT result_id FROM results WHERE target = 'set1'");
        File.Move(_here["in/set1.cfn"], _here["in/renamed.cfn"]);
        _here.Write("in/set2.cfn", Samples.Dense(100));
        DateTime written = File.GetLastWriteTimeUtc(_here["out/set0.cfn.sol"]);

        _here.Run("run", "in", "--shard", "0/2", "--db", "0.db", "--base", "results.db", "--out", "out");
        _here.Run("run", "in", "--shard", "1/2", "--db", "1.db", "--base", "results.db", "--out", "out");
        Assert.Equal(File.ReadAllBytes(_here["before.db"]), File.ReadAllBytes(_here["results.db"]));
        Assert.Equal(written, File.GetLastWriteTimeUtc(_here["out/set0.cfn.sol"]));
        Assert.True(File.Exists(_here["out/renamed.cfn.sol"]));

        Assert.Contains("1 new answer.", _here.Expect(0, "merge", "0.db", "1.db", "before.db").Output);
        Assert.Equal(
            ["broken|unchanged", "renamed|moved", "set0|unchanged", "set2|content changed",
            "set3|unchanged", "set4|unchanged", "set5|unchanged"],
            _here.Rows("SELECT target, reason FROM results ORDER BY target"));
        Assert.Equal(id, _here.Row("SELECT result_id FROM results WHERE target = 'renamed'"));
    }

    [Fact]
    public void A_killed_runs_store_is_merged_with_its_checkpoint_which_the_next_run_continues()
    {
        _here.Write("hard.cfn", Samples.Hard());
        using (_here.Start("run", "hard.cfn", "--checkpoint-interval", "0.05", "--jobs", "1"))
        {
            _here.AwaitRow("SELECT 1 FROM results");
            Assert.Contains("still writing", _here.Expect(2, "merge", "results.db", "--db", "all.db").Error);
        }

        _here.Expect(0, ["merge", .. Directory.GetFiles(_here.Root, "results.db*"), "--db", "all.db"]);
        Assert.Equal("checkpoint|died|1", _here.Row("SELECT stop_reason, state, deaths FROM results, runs, suspect", "all.db"));
        double energy = _here.Number("SELECT energy FROM results", "all.db");

        _here.Expect(0, "run", "hard.cfn", "--db", "next.db", "--base", "all.db", "--time-limit", "0.05");
        _here.Expect(0, "merge", "next.db", "results.db", "--db", "all.db");
        Assert.Equal(
            "time limit|continued|0", _here.Row("SELECT stop_reason, reason, (SELECT count(*) FROM suspect) FROM results", "all.db"));
        Assert.True(_here.Number("SELECT energy FROM results", "all.db") <= energy + 1e-9);
    }

    [SkippableFact]
    public void A_hot_journal_is_rolled_back_first()
    {
        _here.WriteSets("in", 3);
        _here.Expect(0, "run", "in");
        List<string> whole = _here.Answers("results.db");
        using (var connection = _here.Connect())
        {
            // With a cache of one page, the uncommitted change reaches the file. Copies of both files are what a kill leaves.
            using var command = connection.CreateCommand();
            command.CommandText =
                "PRAGMA journal_mode = DELETE; PRAGMA cache_size = 1; BEGIN; UPDATE choice SET rotamer_name = hex(randomblob(9000))";
            command.ExecuteNonQuery();
            _here.Shell("cp results.db hot.db && cp results.db-journal hot.db-journal").Expect(0);
        }

        Assert.True(new FileInfo(_here["hot.db"]).Length > new FileInfo(_here["results.db"]).Length);
        _here.Expect(0, "merge", "hot.db", "--db", "all.db");
        Assert.Equal(whole, _here.Answers("all.db"));
    }

    [Fact]
    public void After_kills_the_same_merge_ends_as_an_unbroken_one()
    {
        _here.WriteSets("in", 120);
        string[] shards = [.. Enumerable.Range(0, 6).Select(index => $"{index}.db")];
        foreach ((int index, string shard) in shards.Index())
        {
            _here.Expect(0, "run", "in", "--shard", $"{index}/6", "--db", shard, "--top", "20");
        }

        var clock = System.Diagnostics.Stopwatch.StartNew();
        _here.Expect(0, ["merge", .. shards, "--db", "unbroken.db"]);
        TimeSpan whole = clock.Elapsed;
        for (int tenths = 3; tenths < 10; tenths++)
        {
            using Started merge = _here.Start(["merge", .. shards]);
            merge.EndsWithin(whole * tenths / 10);
        }

        _here.Expect(0, ["merge", .. shards]);
        Assert.Equal(_here.Content("unbroken.db"), _here.Content("results.db"));
    }

    [Theory]
    [InlineData("absent.db", "no such store")]
    [InlineData("a.cfn", "is not a SQLite database")]
    [InlineData("foreign.db", "another program's")]
    [InlineData("newer.db", "newer release")]
    [InlineData("./results.db", "the store that the others are added to")]
    [InlineData(".", "this is a folder")]
    public void A_store_that_cannot_be_merged_is_named_and_nothing_changes(string source, string message)
    {
        _here.Write("a.cfn", Samples.Tiny());
        _here.Expect(0, "run", "a.cfn");
        _here.Expect(0, "run", "a.cfn", "--db", "good.db");
        File.Copy(_here["good.db"], _here["newer.db"]);
        _here.Rows("PRAGMA user_version = 999", "newer.db");
        _here.Rows("CREATE TABLE t (x)", "foreign.db");
        List<string> before = _here.Content("results.db");

        string error = _here.Expect(2, "merge", "good.db", source).Error;

        Assert.Contains(message, error);
        Assert.Contains(source, error);
        Assert.DoesNotContain("another file with --db", error);
        Assert.Equal(before, _here.Content("results.db"));
    }

    private void AssertEitherOrder(string first, string second, string sql, string like)
    {
        foreach (string[] order in new string[][] { [first, second], [second, first] })
        {
            string merged = $"{Guid.NewGuid()}.db";
            _here.Expect(0, ["merge", .. order, "--db", merged]);
            Assert.Equal(_here.Row(sql, like), _here.Row(sql, merged));
        }
    }
}
