using System.CommandLine;
using SidechainLR.Pipeline.Cluster;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Commands;

internal static class MergeCommand
{
    public static Command Create(Streams streams)
    {
        var sources = new Argument<string[]>("SHARD.db") { Description = "The stores to add.", Arity = ArgumentArity.ZeroOrMore };
        var db = new StoreOption();
        var submission = new Option<string>("--night")
        {
            Description = "Instead, add and delete the shard stores of a submitted night, and exit with its code.",
            HelpName = "FOLDER",
        };
        var command = new ExampleCommand(
            "merge", "Adds other stores to this one; safe to repeat.", "merge shard-0.db shard-1.db --db results.db")
        {
            sources, db, submission,
        };
        var flags = new SettingOptions(command, SettingTable.All.Where(setting => setting.Flag == "--lock-wait"));
        command.SetAction(call =>
        {
            string store = StoreLock.Resolve(call.GetRequiredValue(db));
            TimeSpan lockWait = flags.Apply(call, new RunSettings()).LockWait;
            using var interruption = new Interruption();
            var merging = new Merging(store, lockWait, streams, interruption.Token);
            try
            {
                return (call.GetValue(sources) ?? [], call.GetValue(submission)) switch
                {
                    ([], null) => throw new UsageException("merge needs SHARD.db. See 'sidechainlr merge --help'."),
                    (string[] named, null) => merging.Stores(named),
                    ([], string folder) => MergeSubmission(merging, SubmissionFolder.Find(store, folder), streams),
                    _ => throw new UsageException("merge takes stores or --night, not both."),
                };
            }
            catch (OperationCanceledException)
            {
                streams.Say("Interrupted. The same command continues from here.");
                return interruption.ExitCode!.Value;
            }
        });
        return command;
    }

    // The log is complete before the exit code appears, since 'submit --wait' prints it then.
    private static int MergeSubmission(Merging merging, SubmissionFolder submission, Streams streams)
    {
        int code = ExitCodes.Fault;
        try
        {
            code = merging.Shards(submission);
        }
        catch (StoreException fault)
        {
            streams.Say($"sidechainlr: {fault.Message} The shard stores are kept for the next merge.");
        }

        streams.Out.Flush();
        submission.End(code);
        return code;
    }
}
