using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Sequences;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages.Parts;

/// <summary>Finds the parts of a structure: its designs, or its models. Thread-safe.</summary>
internal sealed class Splitter(PackingOptions packing, MemoryBudget memory)
{
    // With one file for all structures, its designs are parsed and held once.
    private volatile Opened? _latest;

    /// <summary>The file's parts in order, or else the file itself. One that is at fault stays whole, and fails when it is read.</summary>
    /// <param name="file">A structure.</param>
    /// <param name="wantsModels">Whether its models are of interest.</param>
    /// <param name="cancellation">Ends the reading, and the file stays whole.</param>
    public IReadOnlyList<Target> Split(Target file, bool wantsModels, CancellationToken cancellation)
    {
        try
        {
            SequenceFile? sequences = WithDesigns(file, cancellation);
            if (file.SequenceFault is not null || (sequences is null && !(wantsModels && packing.Models == ModelHandling.Each)))
            {
                return [file];
            }

            // Its sequence file is not read a second time.
            Target alone = file with { IsWithoutSequence = true };
            (StructureSource source, _, Fingerprint content) = new BudgetedReader(packing, memory).ReadWhole(alone, cancellation);
            return PartsOf(file with { Size = content.Size }, source, sequences);
        }
        catch (InputException fault) when (packing.Models == ModelHandling.Each)
        {
            // Read whole, it would only be refused for having several models.
            return [file with { SequenceFault = fault }];
        }
        catch (Exception)
        {
            // The graph meets the same fault, and stores it.
            return [file];
        }
    }

    private static Target[] PartsOf(Target file, StructureSource source, SequenceFile? sequences)
    {
        IReadOnlyList<Design> designs = sequences is null ? [] : source.Designs(sequences);
        IReadOnlyList<string> models = source.Models;
        if (designs.Count > 1 && models.Count > 0)
        {
            string cause = $"it has {models.Count} models and {sequences!.FileName} has {designs.Count} designs; "
                + "leave out --models each, or give each model a file of its own";
            return [file with { SequenceFault = new InputException(file.FileName, null, cause) }];
        }

        if (designs.Count > 1)
        {
            return [.. designs.Select(
                (design, index) => file with { Design = design, Part = new Part(index + 1, designs.Count, design.Name) })];
        }

        file = file with { Design = designs.SingleOrDefault() };
        return Enumerable.Range(0, models.Count).All(model => HasNothingToPack(source, model))
            ? [file]
            : [.. models.Select((name, index) => file with { Model = index, Part = new Part(index + 1, models.Count, name) })];
    }

    // The poses of a docking run are one file with nothing to pack. Any other fault is its model's alone.
    private static bool HasNothingToPack(StructureSource source, int model)
    {
        try
        {
            source.RequireProtein(model);
            return false;
        }
        catch (InputException fault)
        {
            return fault.HasNothingToPack;
        }
    }

    /// <summary>The target's sequence file, if that may hold designs.</summary>
    private SequenceFile? WithDesigns(Target file, CancellationToken cancellation)
    {
        if (file.SequenceFault is not null || SequenceFiles.PathFor(file) is not { } path)
        {
            return null;
        }

        Opened opened = _latest is { } latest && latest.Path == path
            ? latest
            : _latest = new Opened(path, FileFaults.Retry(() => SequenceFiles.Read(path, cancellation), cancellation));
        return opened.File.MayHoldDesigns ? opened.File : null;
    }

    private sealed record Opened(string Path, SequenceFile File);
}
