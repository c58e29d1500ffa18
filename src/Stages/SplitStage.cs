using SidechainLR.Packing;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages;

/// <summary>Gives each structure its sequence file, and makes a target of each of its designs or models.</summary>
/// <remarks>
/// This comes before the graph, since shards, output names and progress all depend on the parts. A part holds its design's letters
/// and nothing of the structure.
/// </remarks>
internal sealed class SplitStage(PackingOptions packing, MemoryBudget memory)
{
    /// <summary>The PATH of <c>--sequences</c>.</summary>
    public string? Sequences { get; init; }

    public Shard? Shard { get; init; }

    public int Jobs { get; init; } = 1;

    /// <summary>The targets of all shards, in order of path and part. Only this shard's files are split into models.</summary>
    public List<Target> Run(DiscoverStage found, CancellationToken cancellation)
    {
        SequenceSource? source = Sequences is null ? null : new SequenceSource(Sequences);
        IReadOnlyList<Target>[] parts = [.. found.Targets.Select(file => (IReadOnlyList<Target>)[source?.Attach(file) ?? file])];
        bool WantsModels(Target file) => packing.Models == ModelHandling.Each && (Shard?.Holds(file) ?? true);
        bool MayHaveParts(Target file) => file.IsStructure && (source is not null || found.MayHaveFasta(file) || WantsModels(file));

        var splitter = new Splitter(packing, memory);
        int[] candidates = [.. Enumerable.Range(0, parts.Length).Where(index => MayHaveParts(found.Targets[index]))];
        if (candidates.Length > 0)
        {
            Parallel.ForEach(candidates, new ParallelOptions { MaxDegreeOfParallelism = Jobs }, index =>
            {
                Target file = parts[index][0];
                if (!cancellation.IsCancellationRequested
                    && splitter.Split(file, WantsModels(file), cancellation) is var own
                    && (own.Count == 1 || file.IsNamed || !OwnOutput.IsPackedStructure(file.Path)))
                {
                    parts[index] = own;
                }
            });
        }

        return [.. parts.SelectMany(own => own)];
    }
}
