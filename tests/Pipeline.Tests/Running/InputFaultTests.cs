using SidechainLR.Pipeline.Tests.Support;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class InputFaultTests : IDisposable
{
    private readonly Workspace _here = new();

    public InputFaultTests() => _here.Write("in/good.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void A_folder_that_cannot_be_examined_is_named_and_the_rest_is_solved()
    {
        Finished finished =
            _here.Shell("latin=in/$(printf 'caf\\351'); mkdir \"$latin\"; \"$0\" run in; code=$?; rmdir \"$latin\"; exit $code").Expect(1);

        Assert.Contains("not valid UTF-8", finished.Error);
        Assert.Equal("good|optimal", _here.Row("SELECT target, status FROM results"));
    }

    [Fact]
    public void Lack_of_memory_keeps_a_stored_proof_and_counts_a_list()
    {
        _here.Write("wide.cfn", "{{p <10} [900 900] [{[0 1] 1 [0 0 0]}]}");
        _here.Expect(0, "run", "wide.cfn");
        Assert.Contains("keeps its earlier answer", _here.Expect(1, "run", "wide.cfn", "--force", "--memory-limit", "1M").Error);
        Assert.Equal("optimal", _here.Row("SELECT status FROM results"));

        _here.Write("long.cfn", $"{{{{p <10}} [{string.Join(' ', Enumerable.Repeat(2, 1500))}] []}}");
        _here.Expect(0, "run", "long.cfn", "--memory-limit", "10M");
        Assert.Contains("memory limit", _here.Expect(1, "run", "long.cfn", "--top", "10000", "--memory-limit", "10M").Error);
    }

    [Theory]
    [InlineData("junk", 1)]
    [InlineData("{{p <1} [1] [{[0] [2]}]}", 0)]
    public void An_output_does_not_outlive_its_assignment(string content, int exitCode)
    {
        _here.Expect(0, "run", "in", "--out", "out");
        Assert.True(File.Exists(_here["out/good.cfn.sol"]));
        _here.Write("in/good.cfn", content);

        Assert.Contains("was removed", _here.Expect(exitCode, "run", "in", "--out", "out").Error);
        Assert.False(File.Exists(_here["out/good.cfn.sol"]));
    }

    [Fact]
    public void A_file_renamed_to_another_format_counts_as_changed()
    {
        _here.Write("logs/u.uai", "MARKOV 1 2 1 1 0 2 0.5 1");
        _here.Expect(0, "run", "logs");
        File.Move(_here["logs/u.uai"], _here["logs/u.LG"]);
        _here.Expect(0, "run", "logs");

        Assert.Equal("-1|content changed", _here.Row("SELECT energy, reason FROM results"));
    }

    [SkippableFact]
    public void Pipes_loops_and_dangling_links_fail_by_name_and_hang_nothing()
    {
        _here.Write("in/.hidden.cfn", "{");
        _here.Write("outside/linked.cfn", Samples.Dense(1));
        _here.Shell("cd in; mkfifo pipe.cfn; ln -s . self; ln -s .. up; ln -s loop.cfn loop.cfn").Expect(0);
        _here.Shell("cd in; ln -s nowhere dangling.cfn; mkdir empty; : > void.cfn").Expect(0);
        _here.Expect(1, "run", "in");

        Assert.Collection(
            _here.Rows("SELECT target, status, error FROM results ORDER BY target"),
            row => Assert.Matches(@"^dangling\|failed\|.*link to nowhere", row),
            row => Assert.Equal("good|optimal|", row),
            row => Assert.Equal("linked|optimal|", row),
            row => Assert.Matches(@"^loop\|failed\|.*symbolic links", row),
            row => Assert.Matches(@"^pipe\|failed\|.*named pipe", row),
            row => Assert.Matches(@"^void\|failed\|.*empty", row));
        Assert.Contains("No targets", _here.Expect(0, "run", "in/empty").Output);
    }

    [SkippableFact]
    public void A_failure_of_reading_is_tried_again_by_the_next_run()
    {
        _here.Write("in/secret.cfn", Samples.Dense(1));
        _here.Write("in/closed/inner.cfn", Samples.Dense(2));
        var guest = new Guest(_here);
        _here.Shell("chmod 0 in/secret.cfn in/closed").Expect(0);
        string log = guest.Run("run", "in").Error;
        _here.Shell("chmod a+rwx in/secret.cfn in/closed").Expect(0);

        Assert.Contains("secret.cfn: cannot be read: permission denied", log);
        Assert.Contains("closed: the folder cannot be listed: permission denied", log);
        Assert.Equal("1", _here.Row("SELECT exit_code FROM runs"));
        guest.Run("run", "in").Expect(0);
        Assert.Equal(["good|unchanged", "inner|new", "secret|retried"], _here.Rows("SELECT target, reason FROM results ORDER BY target"));
    }

    [SkippableFact]
    public void The_store_and_the_log_are_never_input()
    {
        _here.Shell("\"$0\" run in --db in/store.dat 2> in/log.txt && \"$0\" run in in/* --db in/store.dat 2> in/log.txt").Expect(0);
        Assert.Equal("good", _here.Row("SELECT target FROM results", "in/store.dat"));
    }

    [SkippableFact]
    public void A_run_with_nowhere_to_log_still_stores_its_answers()
    {
        _here.Shell("\"$0\" run in >&- 2>&-");
        Assert.Equal("optimal|finished", _here.Row("SELECT status, state FROM results JOIN runs USING (run_id)"));
    }

    [SkippableFact]
    public void Files_that_vanish_during_the_run_stop_nothing()
    {
        _here.Expect(0, "run", "in");
        _here.Write("in/hard.cfn", Samples.Hard());
        _here.Write("in/fleeting.cfn", Samples.Dense(1));
        using Started run = _here.Start("run", "in", "--jobs", "1", "--time-limit", "3");
        Workspace.Await(() => ActiveTargetLog.Read(_here["results.db"]).Count > 0);
        File.Delete(_here["in/fleeting.cfn"]);
        File.Delete(_here["in/good.cfn"]);
        run.Wait().Expect(1);

        Assert.Equal(
            ["fleeting|failed|fleeting.cfn: cannot be read: it vanished", "good|optimal|", "hard|feasible|"],
            _here.Rows("SELECT target, status, error FROM results ORDER BY target"));
    }

    [Fact]
    public void A_target_that_can_never_fit_fails_by_name_until_the_limit_is_raised()
    {
        _here.Write("in/large.cfn", Samples.Dense(1, positions: 3, rotamers: 500));
        _here.Expect(1, "run", "in", "--memory-limit", "4M");
        Assert.Matches(@"^large.cfn.*--memory-limit", _here.Row("SELECT error FROM results WHERE status <> 'optimal'"));
        _here.Expect(0, "run", "in", "--memory-limit", "1G");
    }

    // Tables of 3.9 MB each, in a heap as a small container would limit it.
    [SkippableTheory]
    [InlineData(2, 40)]
    [InlineData(17, 180)]
    public void Room_that_is_never_written_does_not_exhaust_a_limited_heap(int tables, int heapMegabytes)
    {
        string functions = string.Join(' ', Enumerable.Range(0, tables).Select(i => $"{{[{i} {i + 1}] 0 [0 0 1 1 1 1]}}"));
        _here.Write("wide.cfn", $"{{{{p <10}} [{string.Join(' ', Enumerable.Repeat(700, tables + 1))}] [{functions}]}}");
        _here.Shell($"DOTNET_GCHeapHardLimit={heapMegabytes << 20:X} \"$0\" run wide.cfn --top 2").Expect(0);
        Assert.Equal("optimal|0", _here.Row("SELECT status, energy FROM results"));
    }
}
