using System.Collections.Concurrent;
using SidechainLR.Formats.Inputs;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Merging;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>
/// <c>run --base</c>: copies what another store holds about the run's targets into the run's own, which then resumes as any store does.
/// The base is only read.
/// </summary>
internal static class BaseStore
{
    /// <exception cref="StoreException">One of the two stores cannot be used.</exception>
    /// <exception cref="UsageException">They are the same.</exception>
    public static void Inherit(
        string basePath, StoreLock held, RunSettings settings, IReadOnlyList<Target> ofAllShards, CancellationToken cancellation)
    {
        string source = StoreLock.Resolve(basePath);
        if (FileStatus.IsSameFile(source, held.StorePath))
        {
            throw new UsageException($"--base and --db both name {source}. A run resumes from its own store without --base.");
        }

        ILookup<bool, Target> byShard = ofAllShards.ToLookup(target => settings.Shard?.Holds(target) ?? true);
        List<Target> targets = [.. byShard[true]];
        List<Target> othersDesigns = [.. byShard[false].Where(target => target.DesignNumber > 0)];
        HashSet<string> strangers = Excerpt.WorthHashing(source, targets.Select(target => (target.Path, target.Size)).Distinct());
        var answerSettings = new AnswerSettings(settings.Solver, settings.Packing);
        List<Target> recognised = [.. targets.Where(target => target.Input is not null)];
        OutputFolder? outputs = settings.OutputFolder is { } folder ? new OutputFolder(Path.GetFullPath(folder), [], new Catalog()) : null;
        try
        {
            var excerpt = new Excerpt(
                [.. targets.Select(target => target.Path).Union(targets.Select(target => target.Label))],
                ContentOf(
                    recognised.Where(target => strangers.Contains(target.Path)).DistinctBy(target => target.Path),
                    settings.Jobs,
                    cancellation),
                [answerSettings.ToJson(null), answerSettings.ToJson(InputFormat.Structure)],
                outputs is null ? [] : [.. recognised.Select(outputs.PathFor)])
            {
                OtherParts = othersDesigns.Select(target => target.Label).ToHashSet(),
                OtherDesigns = HashesOf(othersDesigns).Except(HashesOf(targets)).ToHashSet(),
            };
            using var merger = new StoreMerger(held, settings.LockWait, cancellation);
            merger.Add(source, excerpt);
        }
        catch (OperationCanceledException)
        {
            // The run goes on to record that it was interrupted.
        }
    }

    private static IEnumerable<string> HashesOf(List<Target> targets) => targets.Select(target => target.Design?.Hash).OfType<string>();

    private static ConcurrentBag<(long Size, string Hash)> ContentOf(IEnumerable<Target> targets, int cores, CancellationToken cancellation)
    {
        var contents = new ConcurrentBag<(long, string)>();
        Parallel.ForEach(targets, new ParallelOptions { MaxDegreeOfParallelism = cores, CancellationToken = cancellation }, target =>
        {
            try
            {
                contents.Add((target.Size, HashingStream.HashOfFile(target.Path, cancellation)));
            }
            catch (Exception fault) when (FileFaults.IsFileFault(fault))
            {
                // The run meets the same fault, and stores it.
            }
        });
        return contents;
    }
}
