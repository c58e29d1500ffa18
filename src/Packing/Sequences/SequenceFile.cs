namespace SidechainLR.Packing.Sequences;

/// <summary>A FASTA file that gives a structure a new sequence.</summary>
/// <param name="FileName">Its name without its folder, for messages.</param>
/// <param name="Content">Its bytes as they were saved.</param>
internal sealed record SequenceFile(string FileName, byte[] Content)
{
    public SequenceRules Rules { get; init; }
}
