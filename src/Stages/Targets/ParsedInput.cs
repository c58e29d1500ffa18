using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Readers;
using SidechainLR.Packing;
using SidechainLR.Packing.Sequences;
using SidechainLR.Stages.Files;

namespace SidechainLR.Stages.Targets;

/// <summary>An input that has been read: an energy set, or a structure whose energies are still to be computed.</summary>
internal sealed class ParsedInput
{
    private readonly NamedEnergySet? _energySet;
    private readonly ReadOptions _options;

    private ParsedInput(Fingerprint fingerprint, NamedEnergySet? energySet, PlannedStructure? structure, ReadOptions options)
    {
        Fingerprint = fingerprint;
        _energySet = energySet;
        Structure = structure;
        _options = options;
    }

    /// <summary>Of the very bytes that were parsed.</summary>
    public Fingerprint Fingerprint { get; }

    /// <summary>Null for an energy set.</summary>
    public PlannedStructure? Structure { get; }

    public int PositionCount => _energySet?.Energies.PositionCount ?? Structure!.PositionCount;

    /// <summary>Reads an energy set or a structure, and tries again after a passing fault or a change to the file.</summary>
    /// <exception cref="ContentException">The content is at fault.</exception>
    /// <exception cref="IOException">The file could not be read.</exception>
    public static ParsedInput Read(Target target, PackingOptions packing, ReadOptions options)
    {
        if (target.IsStructure)
        {
            return Plan(ReadStructure.Read(target, packing, options), target, options);
        }

        const string Unknown = "its extension is that of no input format. Known: .cfn .wcsp .uai .LG .dat .csv .tsv .txt "
            + ".pdb .ent .cif .mmcif .pdb1 .pqr .pdbqt .bcif, each also with .gz .xz .bz2 or .zip";
        InputName name = target.Input ?? throw new ContentException(
            RefusedFormats.ByName(target.Path) ?? new InputException(target.FileName, line: null, Unknown) { IsForeign = true },
            fingerprint: null);
        (NamedEnergySet energySet, _, Fingerprint fingerprint) =
            ReadFile(target, stream => EnergySetReader.Read(stream, name, options), options.Cancellation);
        return new ParsedInput(fingerprint, energySet, structure: null, options);
    }

    /// <summary>Takes a structure, or one of its parts, from a file that has been read.</summary>
    /// <exception cref="ContentException">The content is at fault.</exception>
    public static ParsedInput Plan(ReadStructure file, Target target, ReadOptions options)
    {
        Fingerprint fingerprint = file.Fingerprint.For(target);
        try
        {
            if (target.SequenceFault is { } sequenceFault)
            {
                file.Source.RequireProtein();
                throw new ContentException(sequenceFault, fingerprint: null);
            }

            PlannedStructure planned = file.Source.Plan((INewSequence?)target.Design ?? file.Sequences, target.Model, options);
            return new ParsedInput(fingerprint, energySet: null, planned, options);
        }
        catch (InputException fault)
        {
            throw new ContentException(fault, fingerprint);
        }
    }

    /// <summary>Parses and hashes a file in one pass, and reads its sequence file.</summary>
    /// <exception cref="ContentException">The content is at fault.</exception>
    /// <exception cref="IOException">The file could not be read.</exception>
    public static (T Content, SequenceFile? Sequences, Fingerprint Fingerprint) ReadFile<T>(
        Target target, Func<Stream, T> parse, CancellationToken cancellation) =>
        FileFaults.Retry(() => ReadOnce(target, parse, cancellation), cancellation);

    /// <summary>Computes the energies of a structure, with the resources that it was read with.</summary>
    /// <exception cref="ContentException">The content is at fault.</exception>
    public LoadedInput WithEnergies()
    {
        try
        {
            PackingProblem? packing = Structure is null ? null : new PackingProblem(Structure, _options);
            return new LoadedInput(Fingerprint, _energySet ?? packing!.Energies, packing);
        }
        catch (InputException fault)
        {
            throw new ContentException(fault, Fingerprint);
        }
    }

    private static (T, SequenceFile?, Fingerprint) ReadOnce<T>(Target target, Func<Stream, T> parse, CancellationToken cancellation)
    {
        using var stream = new HashingStream(target.Path, cancellation);
        SequenceFile? sequence = SequenceFiles.Of(target, cancellation);
        try
        {
            return (parse(stream), sequence, Fingerprint.Finish(stream, target, sequence));
        }
        catch (InputException fault)
        {
            // Finishing throws if the file was changing, which makes this a fault of I/O. A foreign file may be a huge log.
            throw new ContentException(fault, fault.IsForeign || fault.IsOverBudget ? null : Fingerprint.Finish(stream, target, sequence));
        }
    }
}
