using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Sequences;
using SidechainLR.Stages.Files;

namespace SidechainLR.Stages.Targets;

/// <summary>The content of an input, and of the sequence beside it, in brief.</summary>
internal sealed record Fingerprint(InputFormat Format, long Size, string ContentHash, string? SequenceHash)
{
    private const int LargestSequenceFile = 64 << 20;

    /// <summary>Hashes an input without parsing it.</summary>
    public static Fingerprint Take(string path, InputName name, CancellationToken cancellation) => FileFaults.Retry(
        () =>
        {
            using var stream = new HashingStream(path, cancellation);
            return Finish(stream, name, SequenceBeside(path, name, cancellation));
        },
        cancellation);

    public static Fingerprint Finish(HashingStream stream, InputName name, SequenceFile? sequence) =>
        new(name.Format, stream.Length, stream.Finish(), sequence is null ? null : HashingStream.HashOf(sequence.Content));

    /// <summary>Reads <c>x.fasta</c> for the structure <c>x.pdb</c>, if there is one.</summary>
    public static SequenceFile? SequenceBeside(string path, InputName name, CancellationToken cancellation)
    {
        string stem = Path.Combine(Path.GetDirectoryName(path)!, name.Target);
        string[] spellings = name.Format == InputFormat.Structure ? [stem + ".fasta", stem + ".FASTA", stem + ".Fasta"] : [];
        string? found = Array.Find(spellings, File.Exists);
        if (found is null)
        {
            return null;
        }

        try
        {
            using var stream = new HashingStream(found, cancellation);
            byte[] content = stream.Length <= LargestSequenceFile
                ? new byte[stream.Length]
                : throw new NotAFileException("it is larger than 64 MB");
            stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
            stream.Finish();
            return new SequenceFile(Path.GetFileName(found), content);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            throw new IOException($"its sequence {Path.GetFileName(found)}: {FileFaults.Describe(fault)}", fault);
        }
    }

    /// <summary>Names the question: all that can change the answer, and nothing else.</summary>
    public string KeyUnder(AnswerSettings settings) =>
        HashingStream.HashOf(
            Encoding.UTF8.GetBytes($"{ContentHash} {SequenceHash} {AnswerSettings.NameOf(Format)} {settings.KeyFor(Format)}"));
}
