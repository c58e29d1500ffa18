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
    public static ParsedInput Read(string path, PackingOptions packing, ReadOptions options)
    {
        const string Unknown = "its extension is that of no input format. "
            + "Known: .cfn .wcsp .uai .LG .dat .csv .tsv .txt .pdb .ent .cif .mmcif, each also with .gz .xz .bz2 or .zip";
        InputName name = InputName.Recognise(path) ?? throw new ContentException(
            new InputException(Path.GetFileName(path), line: null, Unknown) { IsForeign = true }, fingerprint: null);
        return FileFaults.Retry(() => ReadOnce(path, name, packing, options), options.Cancellation);
    }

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

    private static ParsedInput ReadOnce(string path, InputName name, PackingOptions packing, ReadOptions options)
    {
        using var stream = new HashingStream(path, options.Cancellation);
        SequenceFile? sequence = Fingerprint.SequenceBeside(path, name, options.Cancellation);
        try
        {
            bool isStructure = name.Format == InputFormat.Structure;
            PlannedStructure? structure = isStructure ? PlannedStructure.Read(stream, name.FileName, sequence, packing, options) : null;
            NamedEnergySet? energySet = isStructure ? null : EnergySetReader.Read(stream, name, options);
            return new ParsedInput(Fingerprint.Finish(stream, name, sequence), energySet, structure, options);
        }
        catch (InputException fault)
        {
            // Finishing throws if the file was changing, which makes this a fault of I/O. A foreign file may be a huge log.
            throw new ContentException(fault, fault.IsForeign || fault.IsOverBudget ? null : Fingerprint.Finish(stream, name, sequence));
        }
    }
}
