using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Stages.Files;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>The jobs of one submission.</summary>
/// <remarks>
/// Only merge jobs write to the merged store. All jobs of a store bear one name, and each merge job is a "singleton": Slurm starts
/// it when all earlier jobs of that name have ended. So submissions queue up behind each other.
/// </remarks>
internal sealed record SubmissionPlan(SubmissionFolder Submission, Resources Resources, RunCall Run)
{
    public string JobName => $"sidechainlr-{HashingStream.HashOf(Encoding.UTF8.GetBytes(Submission.Store))[..8]}";

    /// <summary>Merges what earlier submissions left, so that the shards see it.</summary>
    public BatchJob CatchUp(SubmissionFolder previous) => MergeOf(previous, "catch-up.sh", "catch-up.log", "singleton");

    /// <summary>Refuses what cannot be combined with waiting for an earlier submission.</summary>
    /// <exception cref="UsageException">It cannot.</exception>
    public void RequireQueueing()
    {
        string? obstacle = Resources.Dependency?.Contains('?') == true
            ? "Slurm cannot add that to a --dependency list with '?'. Use a list with commas"
            : Resources.HasSeveralClusters ? "Slurm can wait for it only on its own cluster. Name that one alone with --clusters"
            : null;
        if (obstacle is not null)
        {
            throw new UsageException(
                $"This submission must wait for an earlier one that is not merged yet, and {obstacle}, or submit when that has ended.");
        }
    }

    /// <param name="catchUp">The job that must end first, if any.</param>
    public BatchJob Shards(JobId? catchUp)
    {
        const string Index = "$SLURM_ARRAY_TASK_ID";
        const string OfAllCpus = "$((${SLURM_MEM_PER_CPU:-0} * ${SLURM_CPUS_ON_NODE:-1}))";
        string?[] waits = [catchUp is null ? null : $"afterany:{catchUp.Number}", Resources.Dependency];
        string?[] options =
        [
            $"--job-name={JobName}",
            $"--array=0-{Submission.Shards - 1}{(Resources.AtOnce is { } most ? $"%{most}" : "")}",
            Option("--cpus-per-task", Resources.Cpus?.ToString(System.Globalization.CultureInfo.InvariantCulture)),
            Output(Submission.ShardLog("%a")),
            .. Common(),
            Option("--dependency", waits.Any(wait => wait is not null) ? string.Join(',', waits.OfType<string>()) : null),
        ];

        // Without cgroups a process sees the whole node. With exec, Slurm's SIGTERM reaches the run itself, which then stores its best.
        string?[] commands =
        [
            $"folder={Shell.Quote(Submission.Folder)}",
            $"merged={Shell.Quote(Submission.Store)}",
            $"set -- --shard \"{Index}/{Submission.Shards}\" --db \"$folder/{SubmissionFolder.ShardStore(Index)}\"",
            "if [ -e \"$merged\" ]; then set -- \"$@\" --base \"$merged\"; fi",
            Run.Jobs is null ? "set -- \"$@\" --jobs \"${SLURM_CPUS_ON_NODE:-1}\"" : null,
            Run.LimitsMemory ? null : $"megabytes={(Resources.HasMemoryPerCpu ? OfAllCpus : $"${{SLURM_MEM_PER_NODE:-{OfAllCpus}}}")}",
            Run.LimitsMemory ? null : "if [ \"$megabytes\" -gt 0 ]; then set -- \"$@\" --memory-limit \"$((megabytes * 768))K\"; fi",
            $"exec {Shell.Join([.. Self(), "run"])} \"$@\" {Shell.Join(Run.Arguments)}",
        ];
        return new BatchJob("shards.sh", [.. options.OfType<string>()], [.. commands.OfType<string>()]);
    }

    /// <param name="array">The job array, whose outcome does not matter. Its number means something on its own cluster only.</param>
    public BatchJob Merge(JobId array)
    {
        BatchJob merge = MergeOf(Submission, "merge.sh", SubmissionFolder.MergeLog, $"afterany:{array.Number},singleton");
        bool IsKept(string option) => array.Cluster is null || !option.StartsWith(SbatchOption.Clusters + "=", StringComparison.Ordinal);
        return merge with { Options = [.. merge.Options.Where(IsKept), .. array.ClusterOption] };
    }

    private static string? Option(string name, string? value) => value is null ? null : $"{name}={value}";

    // A managed build goes through the runtime's own launcher, which needs no DOTNET_ROOT in the job's environment.
    private static string[] Self()
    {
        if (!RuntimeFeature.IsDynamicCodeSupported)
        {
            return [Environment.ProcessPath!];
        }

        string dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));
        return File.Exists(dotnet) ? [dotnet, Path.Combine(AppContext.BaseDirectory, "sidechainlr.dll")] : [Environment.ProcessPath!];
    }

    private BatchJob MergeOf(SubmissionFolder submission, string script, string log, string dependency) => new(
        script,
        [.. Common(), Output(log), "--cpus-per-task=1", $"--job-name={JobName}", $"--dependency={dependency}"],
        [$"exec {Shell.Join(MergeCall(submission))}"]);

    private string[] MergeCall(SubmissionFolder submission) =>
        [.. Self(), "merge", "--night", submission.Name, "--db", submission.Store, "--lock-wait", $"{Run.LockWait.TotalSeconds}"];

    // In Slurm's file patterns %% is a percent sign, unless there is a backslash: that turns all symbols off, and must be doubled.
    private string Output(string log)
    {
        string special = Submission.HasLogPerShard ? "%" : "\\";
        return $"--output={Submission.Folder.Replace(special, special + special, StringComparison.Ordinal)}/{log}";
    }

    private IEnumerable<string> Common() => new[]
    {
        "--nodes=1",
        "--ntasks=1",
        Option("--partition", Resources.Partition),
        Option("--time", Resources.Time),
        Option("--mem", Resources.Memory),
        "--requeue",
        $"--chdir={Submission.Folder}",
        "--open-mode=append",
    }.OfType<string>().Concat(Resources.Further.Where(option => option.Name != SbatchOption.Dependency).Select(option => $"{option}"));
}

/// <summary>The run that each shard makes.</summary>
/// <param name="Arguments">Its flags and paths, all paths absolute, without those that differ between shards.</param>
/// <param name="Jobs">The cores that the user has named, if any.</param>
/// <param name="LimitsMemory">Whether the user has named a memory budget.</param>
/// <param name="LockWait">How long to wait for a locked store.</param>
internal sealed record RunCall(IReadOnlyList<string> Arguments, int? Jobs, bool LimitsMemory, TimeSpan LockWait);
