using SidechainLR.Packing.Sequences;
using SidechainLR.Stages.Files;

namespace SidechainLR.Stages.Targets;

/// <summary>Reads the file that gives a structure its new sequence.</summary>
internal static class SequenceFiles
{
    private const int LargestFile = 64 << 20;

    /// <summary>The one that <c>--sequences</c> gave it, or else <c>x.fasta</c> beside <c>x.pdb</c>; null if there is none.</summary>
    public static string? PathFor(Target target)
    {
        if (!target.IsStructure || target.IsWithoutSequence)
        {
            return null;
        }

        return target.SequencePath ?? Array.Find([target.Stem + ".fasta", target.Stem + ".FASTA", target.Stem + ".Fasta"], File.Exists);
    }

    /// <summary>Null if the target has none, or has taken its design from it already.</summary>
    /// <exception cref="IOException">The file could not be read.</exception>
    public static SequenceFile? Of(Target target, CancellationToken cancellation) =>
        target is { Design: null, SequenceFault: null } && PathFor(target) is { } path ? Read(path, cancellation) : null;

    /// <exception cref="IOException">The file could not be read.</exception>
    public static SequenceFile Read(string path, CancellationToken cancellation)
    {
        try
        {
            using var stream = new HashingStream(path, cancellation);
            byte[] content = stream.Length <= LargestFile
                ? new byte[stream.Length]
                : throw new NotAFileException("it is larger than 64 MB");
            stream.ReadAtLeast(content, content.Length, throwOnEndOfStream: false);
            stream.Finish();
            return new SequenceFile(Path.GetFileName(path), content);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            string cause = $"its sequence {Path.GetFileName(path)}: {FileFaults.Describe(fault)}";
            throw FileFaults.IsAbsence(fault) ? new NotAFileException(cause) : new IOException(cause, fault);
        }
    }
}
