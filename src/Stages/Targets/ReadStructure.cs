using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Stages.Targets;

/// <summary>A structure file with its sequence file, from which any of its parts can be planned.</summary>
/// <param name="Source">The structure.</param>
/// <param name="Sequences">Null if there is none, or if the parts carry their designs.</param>
/// <param name="Fingerprint">Of the very bytes that were read.</param>
internal sealed record ReadStructure(StructureSource Source, SequenceFile? Sequences, Fingerprint Fingerprint)
{
    /// <exception cref="ContentException">The content is at fault.</exception>
    /// <exception cref="IOException">The file could not be read.</exception>
    public static ReadStructure Read(Target target, PackingOptions packing, ReadOptions options)
    {
        (StructureSource source, SequenceFile? sequences, Fingerprint fingerprint) =
            ParsedInput.ReadFile(target, stream => StructureSource.Read(stream, target.FileName, packing, options), options.Cancellation);
        return new ReadStructure(source, sequences, fingerprint);
    }
}
