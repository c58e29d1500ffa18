using SidechainLR.Pipeline.Cluster;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Cluster;

public sealed class SlurmTests(LocalSlurm slurm) : IClassFixture<LocalSlurm>, IDisposable
{
    private const string NotHard = "target <> 'hard'";

    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [SkippableTheory]
    [InlineData("it's \"a\" $HOME `x` 100%j", "shard-0.log shard-1.log shard-2.log")]
    [InlineData("back\\slash %j", "shards.log")]
    public void Three_shards_equal_one_local_run_whatever_the_paths_hold(string folder, string logs)
    {
        slurm.Start();
        string store = folder + "/all %a.db";
        _here.WriteSets(folder + "/in", 9);
        _here.Write(folder + "/in/helix.pdb", Samples.Helix());
        _here.Write(folder + "/in/broken.cfn", "{");
        string[] run = [folder + "/in", "--top", "3", "--margins"];
        _here.Expect(1, ["run", .. run, "--db", "local.db"]);

        Finished finished = Submit([.. run, "--db", store, "--out", folder + "/out",
            "--shards", "3", "--wait", "--partition", "main", "--time", "5", "--mem", "1G"]).Wait();

        Assert.Contains("3 of 3 shards finished: 10 solved, 0 reused, 1 failed.", finished.Expect(1).Output);
        Assert.Equal(_here.Answers("local.db"), _here.Answers(store));
        Assert.Equal(10, Directory.GetFiles(_here[folder + "/out"]).Length);
        Assert.Equal(
            ["exit-code", "merge.log", "merge.sh", .. logs.Split(' '), "shards.sh"],
            Directory.GetFiles(SubmissionFolder.All(_here[store]).Single().Folder).Select(Path.GetFileName).Order(StringComparer.Ordinal));
    }

    [SkippableTheory]
    [InlineData(null, 143)]
    [InlineData("KILL", 1)]
    public void A_shard_that_is_ended_midway_keeps_its_work_and_the_next_submission_does_the_rest(string? signal, int exitCode)
    {
        slurm.Start();
        _here.WriteSets("in", 30);
        _here.Expect(0, "run", "in", "--db", "local.db");

        // The largest target goes first, and holds up the others of its shard.
        _here.Write("in/hard.cfn", Samples.Hard());
        int shard = Stores.ShardOf("hard.cfn", 3);
        using Started first = Submit("in", "--shards", "3", "--wait", "--checkpoint-interval", "0.1");
        AwaitCheckpoint(shard);
        string task = slurm.Call("squeue", "--noheader", "--array", "--format=%i").Split('\n')
            .Single(id => id.EndsWith($"_{shard}", StringComparison.Ordinal));
        slurm.Call(signal is null ? ["scancel", task] : ["scancel", "--batch", $"--signal={signal}", task]);

        Assert.Contains("2 of 3 shards finished", first.Wait().Expect(exitCode).Output);
        string status = _here.Expect(0, "status").Output;
        Assert.Contains("has 3 of its night's 3 shards", status);
        Assert.Contains("the same command continues it", status);
        double kept = _here.Number("SELECT count(*) FROM results WHERE status = 'optimal'");
        Assert.InRange(kept, 1, 29);
        double energy = _here.Number("SELECT energy FROM results WHERE target = 'hard'");

        Finished second = Submit("in", "--shards", signal is null ? "3" : "2", "--wait", "--time-limit", "4").Wait();

        Assert.Contains($"{31 - kept} solved, {kept} reused", second.Expect(0).Output);
        Assert.Equal(_here.Answers("local.db"), _here.Answers("results.db", NotHard));
        Assert.Equal("continued|time limit", _here.Row("SELECT reason, stop_reason FROM results WHERE target = 'hard'"));
        Assert.True(_here.Number("SELECT energy FROM results WHERE target = 'hard'") <= energy + 1e-9);
    }

    [SkippableFact]
    public void A_submission_waits_for_an_earlier_one_and_takes_its_work_though_that_lost_its_merge()
    {
        slurm.Start();
        _here.WriteSets("in", 9);
        using Started first = Submit("in", "--shards", "3", "--sbatch=--hold", "--wait");
        Workspace.Await(() => Queued().Length == 2);
        string[] jobs = Queued();
        slurm.Call("scancel", jobs[1]);
        Assert.Contains("was cancelled or died", first.Wait().Expect(1).Error);

        using Started second = Submit("in", "--shards", "2", "--wait");
        Workspace.Await(() => Queued().Length == 4);
        slurm.Call("scontrol", "release", jobs[0]);

        Assert.Contains("2 of 2 shards finished: 0 solved, 9 reused", second.Wait().Expect(0).Output);
        Assert.Equal(9, _here.Number("SELECT count(*) FROM results WHERE status = 'optimal'"));
        Assert.Empty(SubmissionFolder.All(_here["results.db"]).SelectMany(submission => submission.ShardStores()));
    }

    [SkippableFact]
    public void What_Slurm_refuses_is_said_in_its_words_and_leaves_no_submission()
    {
        slurm.Start();
        _here.WriteSets("in", 1);
        Assert.Contains("invalid partition", Submit("in", "--shards", "2", "--partition", "nowhere").Wait().Expect(2).Error);
        Assert.Empty(SubmissionFolder.All(_here["results.db"]));
        Assert.Empty(Queued());
    }

    private Started Submit(params string[] arguments) =>
        _here.StartProgram("env", [slurm.Setting, Workspace.Executable, "submit", .. arguments]);

    private string[] Queued() =>
        slurm.Call("squeue", "--noheader", "--format=%F", "--sort=i").Split('\n', StringSplitOptions.RemoveEmptyEntries);

    private void AwaitCheckpoint(int shard) => Workspace.Await(() =>
        SubmissionFolder.All(_here["results.db"]) is [SubmissionFolder submission]
        && Path.Combine(submission.Folder, SubmissionFolder.ShardStore($"{shard}")) is var store && File.Exists(store)
        && _here.Rows("SELECT 1 FROM sqlite_master WHERE name = 'results'", store).Count > 0
        && _here.Rows("SELECT 1 FROM results WHERE target = 'hard'", store).Count > 0);
}
