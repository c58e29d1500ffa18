using System.Diagnostics;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Merging;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>One <c>merge</c>: of named stores, or of the shards of a submission.</summary>
internal sealed class Merging(string store, TimeSpan lockWait, Streams streams, CancellationToken cancellation)
{
    private static readonly string[] CompanionSuffixes = ["-wal", "-shm", "-journal", ActiveTargetLog.Suffix, StoreLock.Suffix];

    private int _stores;
    private int _answers;

    /// <summary>Checks every source, and only then adds them.</summary>
    /// <exception cref="StoreException">A store cannot be used.</exception>
    /// <exception cref="UsageException">A source is the destination, or is in use.</exception>
    public int Stores(IReadOnlyList<string> named)
    {
        // "shard*" also matches the files that a killed run leaves beside its store.
        HashSet<string> companions = [.. named.SelectMany(path => CompanionSuffixes.Select(suffix => path + suffix))];
        List<string> sources = [.. named.Where(path => !companions.Contains(path)).Select(Check).Distinct()];
        using StoreLock held = StoreLock.Acquire(store);
        using var merger = new StoreMerger(held, lockWait, cancellation);
        sources.ForEach(source => Add(merger, source));
        SumUp(merger);
        return ExitCodes.Success;
    }

    /// <summary>Adds and deletes the shard stores of a submission and of all before it. Returns the submission's exit code.</summary>
    /// <exception cref="StoreException">The destination cannot be used.</exception>
    public int Shards(SubmissionFolder submission)
    {
        using StoreLock held = AcquirePatiently(store);
        using var merger = new StoreMerger(held, lockWait, cancellation);
        bool allMerged = true;
        IEnumerable<SubmissionFolder> due = SubmissionFolder.All(store).TakeWhile(each => !each.IsAfter(submission));
        foreach (string shard in due.SelectMany(each => each.ShardStores()))
        {
            try
            {
                using StoreLock shardHeld = AcquirePatiently(shard);
                Add(merger, shard);

                // The store goes first: without its log it would be damaged, where the log alone is harmless.
                File.Delete(shard);
                Array.ForEach(CompanionSuffixes[..^1], suffix => File.Delete(shard + suffix));
            }
            catch (StoreException fault)
            {
                streams.Say($"{shard} is left for the next merge, unless you delete it: {fault.Message}");
                allMerged = false;
            }
        }

        SumUp(merger);
        var outcome = new SubmissionOutcome(submission, merger.RunsCalledWith(submission.Name));
        foreach (string line in outcome.Summary())
        {
            streams.Out.WriteLine(Wording.Printable(line));
        }

        return allMerged ? outcome.ExitCode : ExitCodes.Fault;
    }

    private string Check(string named)
    {
        if (!File.Exists(named))
        {
            throw new UsageException(
                $"{named}: {(Directory.Exists(named) ? "this is a folder; name the stores in it" : "no such store")}. Nothing was merged.");
        }

        string source = StoreLock.Resolve(named);
        if (FileStatus.IsSameFile(source, store))
        {
            throw new UsageException(
                $"{named} is the store that the others are added to. Leave it out, or name another with --db. Nothing was merged.");
        }

        if (StoreLock.IsHeld(source))
        {
            throw new UsageException($"A run is still writing to {named}. Merge it when that has ended. Nothing was merged.");
        }

        try
        {
            StoreConnection.OpenForReading(source).Dispose();
            return source;
        }
        catch (StoreException fault)
        {
            // The usual remedy is about --db, which is not at fault here.
            string message =
                fault.Message.Replace("ame another file with --db", "ame only stores that can be merged", StringComparison.Ordinal);
            throw new StoreException($"{message} Nothing was merged.", fault);
        }
    }

    // A job that was just cancelled holds its lock for a moment longer.
    private StoreLock AcquirePatiently(string path)
    {
        long started = Stopwatch.GetTimestamp();
        while (StoreLock.IsHeld(path) && Stopwatch.GetElapsedTime(started) < lockWait)
        {
            cancellation.WaitHandle.WaitOne(100);
            cancellation.ThrowIfCancellationRequested();
        }

        return StoreLock.Acquire(path);
    }

    private void Add(StoreMerger merger, string source)
    {
        _answers += merger.Add(source);
        _stores++;
    }

    private void SumUp(StoreMerger merger)
    {
        Dictionary<string, int> counts = merger.Counts();
        string statuses = string.Join(", ", Statuses.All.Where(counts.ContainsKey).Select(status => $"{counts[status]} {status}"));
        streams.Out.WriteLine(
            $"{Wording.Count(_stores, "store")} merged, with {Wording.Count(_answers, "new answer")}. "
            + $"{Wording.Printable(store)} has {Wording.Count(counts.Values.Sum(), "target")}{(statuses == "" ? "" : ": ")}{statuses}.");
    }
}
