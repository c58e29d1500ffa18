using SidechainLR.Stages.Files;
using SidechainLR.Stages.Formats;
using SidechainLR.Stages.Structures;

namespace SidechainLR.Stages.Targets;

/// <summary>An input that has been read.</summary>
/// <param name="Fingerprint">Of the very bytes that were parsed.</param>
/// <param name="File">Its energies.</param>
/// <param name="Packing">For a structure, what builds and writes its models.</param>
internal sealed record Problem(Fingerprint Fingerprint, EnergyFile File, PackingProblem? Packing)
{
    /// <summary>Reads an energy set or a structure, and tries again after a passing fault or a change to the file.</summary>
    /// <exception cref="ContentException">The content is at fault.</exception>
    /// <exception cref="IOException">The file could not be read.</exception>
    public static Problem Read(string path, PackingOptions packing, ReadOptions options)
    {
        InputName name = InputName.Recognise(path) ?? throw new ContentException(
            new InputException(
                Path.GetFileName(path),
                line: null,
                "its extension is that of no input format. Known: .cfn .wcsp .uai .LG .dat .csv .tsv .txt .pdb .ent .cif .mmcif, "
                + "each also with .gz .xz .bz2 or .zip")
            { IsForeign = true },
            fingerprint: null);
        return FileFaults.Retry(() => ReadOnce(path, name, packing, options), options.Cancellation);
    }

    private static Problem ReadOnce(string path, InputName name, PackingOptions packing, ReadOptions options)
    {
        using var stream = new HashingStream(path, options.Cancellation);
        SequenceFile? sequence = Fingerprint.SequenceBeside(path, name, options.Cancellation);
        try
        {
            PackingProblem? structure = name.Format == InputFormat.Structure ? PackingProblem.Read(stream, name, sequence, packing, options) : null;
            EnergyFile file = structure?.Energies ?? EnergyFileReader.Read(stream, name, options);
            return new Problem(Fingerprint.Finish(stream, name, sequence), file, structure);
        }
        catch (InputException fault)
        {
            // Finishing throws if the file was changing, which makes this a fault of I/O. A foreign file may be a huge log.
            throw new ContentException(fault, fault.IsForeign || fault.IsOverBudget ? null : Fingerprint.Finish(stream, name, sequence));
        }
    }
}

/// <summary>A reader's verdict, with the fingerprint of the content that it is about.</summary>
internal sealed class ContentException(InputException fault, Fingerprint? fingerprint) : Exception(fault.Message, fault)
{
    public InputException Fault => fault;

    public Fingerprint? Fingerprint => fingerprint;
}
