using SidechainLR.Pipeline.Cluster;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Cluster;

/// <summary>What <c>submit</c> does before it calls Slurm.</summary>
public sealed class SubmitTests : IDisposable
{
    private readonly Workspace _here = new();

    public SubmitTests() => _here.WriteSets("in", 2);

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void Without_Slurm_the_message_says_so()
    {
        Assert.Contains("Slurm is not available", _here.Shell("PATH=$PWD \"$0\" submit in --shards 2").Expect(2).Error);
        Assert.Equal([_here["in"]], Directory.GetFileSystemEntries(_here.Root));
    }

    [Fact]
    public void A_dry_run_prints_both_scripts_and_writes_nothing()
    {
        string scripts = _here.Expect(
            0, "submit", "in", "--shards", "3", "--dry-run",
            "--partition", "short", "--time", "2:00:00", "--mem", "4G", "--cpus", "8", "--at-once", "2",
            "--sbatch=--account=lab", "--sbatch", "--qos long -d afterok:7").Output;

        string[] directives =
        [
            "--array=0-2%2", "--partition=short", "--time=2:00:00", "--mem=4G", "--cpus-per-task=8",
            "--account=lab", "--qos=long", "--requeue",
            "--dependency=afterok:7", "--dependency=afterany:SHARDS_JOB,singleton",
        ];
        Assert.All(directives, directive => Assert.Contains($"\n#SBATCH {directive}\n", scripts));
        Assert.Equal([_here["in"]], Directory.GetFileSystemEntries(_here.Root));
    }

    [SkippableFact]
    public void The_script_runs_from_any_folder_with_the_flags_and_the_settings_file()
    {
        _here.Write("conf/lab.json", """{ "top": 2, "margins": true, "timeLimit": 7, "jobs": 1, "db": "lab.db" }""");
        string scripts = _here.Expect(
            0, "submit", "in", "--shards", "1", "--dry-run", "--config", "conf/lab.json",
            "--top", "4", "--margins", "false", "--out", "out").Output;
        _here.Write("shards.sh", scripts[..scripts.IndexOf("# The merge", StringComparison.Ordinal)]);

        _here.Shell("cd in && env -i SLURM_ARRAY_TASK_ID=0 SLURM_MEM_PER_CPU=100 SLURM_CPUS_ON_NODE=4 /bin/sh ../shards.sh").Expect(0);

        string store = Assert.Single(Directory.GetFiles(_here["conf/lab.db-nights"], "shard-0.db", SearchOption.AllDirectories));
        Assert.Equal(
            "7|8|0",
            _here.Row("SELECT max(time_limit), (SELECT count(*) FROM solutions), (SELECT count(*) FROM margins) FROM results", store));
        Assert.Contains("\"--memory-limit\",\"307200K\"", _here.Row("SELECT arguments FROM runs", store));
        Assert.DoesNotContain("--jobs", _here.Row("SELECT arguments FROM runs", store));
        Assert.True(File.Exists(_here["out/set0.cfn.sol"]));
    }

    [Theory]
    [InlineData("--depend=afterok:7", 0, "--dependency=afterany:CATCH_UP_JOB,afterok:7\n")]
    [InlineData("-Hdafterok:7", 0, "--dependency=afterany:CATCH_UP_JOB,afterok:7\n")]
    [InlineData("--dependency=afterok:7?afterany:8", 2, "a --dependency list with '?'")]
    [InlineData("--cluster=a,b", 2, "only on its own cluster")]
    public void Behind_an_earlier_submission_an_option_is_kept_or_refused(string option, int exitCode, string expected)
    {
        SubmissionFolder.New(_here["results.db"], 1, TimeProvider.System).Write("shards.sh", "");

        Finished finished = _here.Expect(exitCode, "submit", "in", "--shards", "2", "--dry-run", $"--sbatch={option}");

        Assert.Contains(expected, finished.Output + finished.Error);
    }

    [SkippableFact]
    public void The_merge_follows_the_array_to_its_cluster_and_no_job_inherits_the_memory_of_another()
    {
        _here.Write("bin/sbatch", "#!/bin/sh\necho \"${SLURM_MEM_PER_NODE:-unset} $*\" >> calls\necho '41;b'\n");

        _here.Shell("chmod +x bin/sbatch; PATH=$PWD/bin:$PATH SLURM_MEM_PER_NODE=200 \"$0\" submit in --shards 1 --sbatch=-Ma,b").Expect(0);

        string[] calls = File.ReadAllLines(_here["calls"]);
        Assert.All(calls, call => Assert.StartsWith("unset ", call));
        Assert.Contains(" --clusters=a,b ", calls[0]);
        Assert.Contains(" --dependency=afterany:41,singleton --clusters=b ", calls[1]);
    }

    [SkippableFact]
    public void Memory_per_CPU_counts_whatever_else_the_environment_says()
    {
        string scripts = _here.Expect(0, "submit", "in", "--shards", "1", "--dry-run", "--sbatch=--mem-per-cpu=8G").Output;
        _here.Write("shards.sh", scripts[..scripts.IndexOf("# The merge", StringComparison.Ordinal)]);

        _here.Shell("env -i SLURM_ARRAY_TASK_ID=0 SLURM_MEM_PER_NODE=200 SLURM_MEM_PER_CPU=8192 /bin/sh shards.sh").Expect(0);

        string store = Assert.Single(Directory.GetFiles(_here.Root, "shard-0.db", SearchOption.AllDirectories));
        Assert.Contains($"\"--memory-limit\",\"{6 << 20}K\"", _here.Row("SELECT arguments FROM runs", store));
    }

    [Theory]
    [InlineData("submit in", "needs --shards")]
    [InlineData("submit in --shards 0", "--shards takes a whole number")]
    [InlineData("submit inn --shards 2", "Did you mean 'in'?")]
    [InlineData("submit in --shards 2 --shard 0/2", "not an option of submit")]
    [InlineData("submit in --shards 2 --top 0", "--top must be")]
    [InlineData("submit in --shards 2 --no-disulfides", "has no effect")]
    [InlineData("submit in --shards 2 --db in/set0.cfn", "is not a SQLite database")]
    [InlineData("submit in --shards 2 --sbatch=--array=1-5", "cannot pass --array")]
    [InlineData("submit in --shards 2 --sbatch=--arr=1-5", "cannot pass --arr, which is --array")]
    [InlineData("submit in --shards 2 --sbatch=-HW", "which is --wait")]
    [InlineData("submit in --shards 2 --sbatch account=lab", "with its dashes")]
    [InlineData("merge", "merge needs SHARD.db")]
    [InlineData("merge --night nowhere", "is not one of the folders")]
    [InlineData("run in --base absent.db", "There is no store")]
    [InlineData("run in --base results.db", "both name")]
    public void A_faulty_call_is_explained(string call, string message)
    {
        string[] dryRun = call.StartsWith("submit", StringComparison.Ordinal) ? ["--dry-run"] : [];
        Assert.Contains(message, _here.Expect(2, [.. call.Split(' '), .. dryRun]).Error);
    }

    [SkippableTheory]
    [InlineData("a b")]
    [InlineData("it's \"so\"")]
    [InlineData("$HOME `x` $(y) \\ * ~ ;\n#")]
    [InlineData("")]
    public void A_quoted_word_reads_back_as_it_is(string word) =>
        Assert.Equal($"[{word}]", _here.Shell($"printf '[%s]' {Shell.Quote(word)}").Output);
}
