using System.CommandLine;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

internal static class StatusCommand
{
    private const int ListedByDefault = 50;

    public static Command Create(Streams streams, TimeProvider time)
    {
        var db = new StoreOption();
        var all = new Option<bool>("--all")
        {
            Description = $"List every failure and open target, not the first {ListedByDefault} of each.",
        };
        var command = new ExampleCommand(
            "status", "Counts by status, the last run, what is being worked on, and failures with their causes.",
            "status --db results.db") { db, all };
        command.SetAction(call =>
        {
            string path = StoreLock.Resolve(call.GetRequiredValue(db));
            bool alive = StoreLock.IsHeld(path);
            using SqliteConnection connection = StoreConnection.OpenForReading(path);
            Print(StoreStatus.Read(connection), path, alive, call.GetValue(all) ? int.MaxValue : ListedByDefault, streams.Out, time);
        });
        return command;
    }

    private static void Print(StoreStatus status, string path, bool alive, int listed, TextWriter output, TimeProvider time)
    {
        void Section(string title, IReadOnlyList<string> lines)
        {
            if (lines.Count > 0)
            {
                output.WriteLine($"\n{title} ({lines.Count})");
                output.Write(string.Concat(lines.Take(listed).Select(line => $"  {Wording.Printable(line)}\n")));
                output.Write(lines.Count > listed ? $"  and {lines.Count - listed} more; --all lists them\n" : "");
            }
        }

        output.WriteLine($"{Wording.Printable(path)}: {Wording.Count(status.Counts.Values.Sum(), "target")}");
        foreach (string name in Statuses.All)
        {
            output.WriteLine($"  {name,-10} {status.Counts.GetValueOrDefault(name),7}");
        }

        if (status.LastRun is { } run)
        {
            output.WriteLine($"\nLast run: {run.Id}, started {run.StartedAt} on {run.Host}, release {run.Release}");
            output.WriteLine($"  {Describe(run, alive)}");
            output.WriteLine(
                $"  {Wording.Count(run.Targets, "target")}: {run.Solved} solved, {run.Reused} reused, {run.Failed} failed; "
                + $"{run.Skipped} skipped");
            Section("Faults of that run", run.Notes?.Split('\n') ?? []);
            if (Shard.Parse(run.Shard ?? "") is { } shard)
            {
                IReadOnlyList<RunRow> shards = status.LastRuns;
                output.WriteLine(
                    $"\nThat was shard {shard}. This store has {shards.Count} of its night's {Wording.Count(shard.Count, "shard")}: "
                    + $"{shards.Sum(each => each.Solved)} solved, {shards.Sum(each => each.Reused)} reused, "
                    + $"{shards.Sum(each => each.Failed)} failed.");
                Section("Other shards that did not finish", [.. shards.Skip(1)
                    .Where(each => each.State != RunStates.Finished).Select(each => $"{each.Shard}: {Describe(each, alive: false)}")]);
            }
        }

        IReadOnlyList<ActiveTarget> active = ActiveTargetLog.Read(path);
        IReadOnlyList<ActiveTarget> atCrash = !alive && status.LastRun?.State == RunStates.Running ? active : [];
        Section("Being worked on", alive ? [.. active.Select(target => $"{target.Path}: {Wording.Of(target, time)}")] : []);
        Section("Being worked on when it died", [.. atCrash.Select(target => $"{target.Path}: {target.Phase}")]);

        // The next run has yet to count the latest crash.
        IEnumerable<StoreStatus.Suspect> suspects =
            status.Suspects.Concat(atCrash.Select(target => new StoreStatus.Suspect(target.Path, 1)));
        Section("Suspects, which run last and alone", [.. suspects
            .AggregateBy(suspect => suspect.Path, 0, (crashes, suspect) => crashes + suspect.Crashes)
            .Where(suspect => suspect.Value >= StoreStatus.SuspectCrashes)
            .Select(suspect => $"{suspect.Key}: {Wording.Crashes(suspect.Value)}")]);
        Section("Stopped short", [.. status.Unfinished.Select(open =>
            $"{Part.Label(open.Path, open.Part)}: {Wording.Result(open.Status, open.Energy, open.Gap, open.StopReason)}")]);
        Section("Failed", [.. status.Failed.Select(failure =>
            Wording.Failure(failure.Path, failure.Error, failure.Part) + (Path.Exists(failure.Path) ? "" : " [now gone]"))]);
        if (status.TargetsWithWarnings > 0)
        {
            output.WriteLine($"\n{Wording.Count(status.TargetsWithWarnings, "target")} with warnings, which the view 'warnings' lists.");
        }
    }

    private static string Describe(RunRow run, bool alive) => run.State switch
    {
        RunStates.Running when alive => $"running as process {run.Pid}",
        RunStates.Running or RunStates.Died => "died before it finished; the same command continues it",
        RunStates.Finished => $"finished {run.FinishedAt} with exit code {run.ExitCode}",
        _ => $"{run.State} {run.FinishedAt} with exit code {run.ExitCode}; the same command continues it",
    };
}
