using System.CommandLine;
using SidechainLR.Formats.Inputs;
using SidechainLR.Pipeline.Cluster;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Commands;

internal static class SubmitCommand
{
    public static Command Create(Streams streams, TimeProvider clock)
    {
        var shards = new Option<string>("--shards") { Description = "How many jobs share the targets.", HelpName = "N" };
        var wait = new Option<bool>("--wait") { Description = "Wait for the merge, and exit with the night's code." };
        var dryRun = new Option<bool>("--dry-run") { Description = "Print the scripts; write and submit nothing." };
        var partition = new Option<string>("--partition") { Description = "Slurm partition.", HelpName = "NAME" };
        var time = new Option<string>("--time") { Description = "Wall time of each job, such as 8:00:00.", HelpName = "TIME" };
        var memory = new Option<string>("--mem", "--memory") { Description = "Memory of each job, such as 4G.", HelpName = "SIZE" };
        var cpus = new Option<string>("--cpus", "--cpus-per-task")
        {
            Description = "CPUs of each shard. Default: --jobs, else the cluster's.",
            HelpName = "N",
        };
        var atOnce = new Option<string>("--at-once") { Description = "The most shards that run at one time.", HelpName = "N" };
        var further = new Option<string[]>("--sbatch")
        {
            Description = "A further option of sbatch, such as --sbatch=--account=lab. Repeatable.",
            HelpName = "OPTION",
        };
        var command = new ExampleCommand(
            "submit",
            "The same run as a Slurm job array, then a merge. Submitting again resumes.",
            "submit models --shards 20 --db results.db --wait",
            "submit models --shards 100 --partition short --time 2:00:00 --mem 4G --cpus 4 --sbatch=--account=lab --margins")
        {
            shards, wait, dryRun, partition, time, memory, cpus, atOnce, further,
        };
        var options = new RunOptions(command, SettingTable.All.Where(setting => setting.Flag is not ("--shard" or "--base")));
        command.SetAction(call =>
        {
            int shardCount = WholeNumber.Of(call, shards, least: 1)
                ?? throw new UsageException("submit needs --shards N. See 'sidechainlr submit --help'.");
            RunSettings settings = options.Read(call);
            string store = StoreLock.Resolve(settings.Store);
            Check(settings, store);
            RunCall run = ShardCall(call, options, settings, store);
            var resources = new Resources
            {
                Partition = call.GetValue(partition),
                Time = call.GetValue(time),
                Memory = call.GetValue(memory),
                Cpus = WholeNumber.Of(call, cpus, least: 1) ?? run.Jobs,
                AtOnce = WholeNumber.Of(call, atOnce, least: 1),
                Further = SbatchOption.ParseAll(call.GetValue(further) ?? []),
            };
            var submission = new Submission(new SubmissionPlan(SubmissionFolder.New(store, shardCount, clock), resources, run), streams);
            if (call.GetValue(dryRun))
            {
                submission.Print();
                return ExitCodes.Success;
            }

            JobId merge = submission.Submit();
            using var interruption = new Interruption();
            return call.GetValue(wait) ? submission.Wait(merge, interruption) : ExitCodes.Success;
        });
        return command;
    }

    // What would stop every shard is said now, not after hours in the queue.
    private static void Check(RunSettings settings, string store)
    {
        if (settings.Shard is not null || settings.Base is not null)
        {
            throw new UsageException("The settings file sets 'shard' or 'base', which submit sets for each job. Remove it there.");
        }

        if (File.Exists(settings.OutputFolder))
        {
            throw new UsageException($"--out {settings.OutputFolder} cannot be used: it is a file. Name a folder that can be written.");
        }

        if (File.Exists(store))
        {
            StoreConnection.OpenForReading(store).Dispose();
        }

        if (settings.Flags.Intersect(SettingTable.Packing).Any())
        {
            settings.RequireEffectOn(new DiscoverStage(settings.Paths, store, CancellationToken.None).Targets);
        }
    }

    private static RunCall ShardCall(ParseResult call, RunOptions options, RunSettings settings, string store)
    {
        string? config = call.GetValue<string>("--config");
        IEnumerable<string> flags =
            options.Flags.Given(call).Where(given => given.Setting.Flag != "--db").SelectMany<(Setting Setting, string Value), string>(
            given => (given.Setting.Kind, given.Value) switch
            {
                (SettingKind.Switch, "true") => [given.Setting.Flag],
                (SettingKind.Path, _) => [given.Setting.Flag, Path.GetFullPath(given.Value)],
                _ => [given.Setting.Flag, given.Value],
            });

        // "folder/*" may match the store and what lies beside it, which a shard does not know as its own.
        List<string> paths = [.. settings.Paths.Select(Path.GetFullPath)
            .Where(
                path => path != store && !(path.StartsWith(store + "-", StringComparison.Ordinal) && InputName.Recognise(path) is null))];
        if (paths.Count == 0)
        {
            throw new UsageException($"PATH names only the store, {store}. Name the inputs.");
        }

        bool namesJobs = settings.Flags.Contains(SettingTable.Jobs)
            || (config is not null && SettingsFile.Apply(config, settings with { Jobs = 0 }).Jobs > 0);
        return new RunCall(
            [.. config is null ? [] : new[] { "--config", Path.GetFullPath(config) }, .. flags, "--", .. paths],
            namesJobs ? settings.Jobs : null,
            settings.MemoryLimit is not null,
            settings.LockWait);
    }
}
