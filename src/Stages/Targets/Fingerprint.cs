using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Sequences;
using SidechainLR.Stages.Files;

namespace SidechainLR.Stages.Targets;

/// <summary>The content of an input, and of its sequence file or design, in brief.</summary>
internal sealed record Fingerprint(InputFormat Format, long Size, string ContentHash, string? SequenceHash)
{
    /// <summary>The 0-based model, where each is a part.</summary>
    public int? Model { get; init; }

    /// <summary>Hashes a target of a known format without parsing it.</summary>
    public static Fingerprint Take(Target target, CancellationToken cancellation) => FileFaults.Retry(
        () =>
        {
            using var stream = new HashingStream(target.Path, cancellation);
            return Finish(stream, target, SequenceFiles.Of(target, cancellation));
        },
        cancellation);

    public static Fingerprint Finish(HashingStream stream, Target target, SequenceFile? sequence)
    {
        string? sequenceHash = sequence is null ? null : HashingStream.HashOf(sequence.Content);
        return new Fingerprint(target.Input!.Format, stream.Length, stream.Finish(), sequenceHash).For(target);
    }

    /// <summary>That of another part of the same file.</summary>
    public Fingerprint For(Target part) => this with { SequenceHash = part.Design?.Hash ?? SequenceHash, Model = part.Model };

    /// <summary>Names the question: all that can change the answer, and nothing else.</summary>
    public string KeyUnder(AnswerSettings settings)
    {
        string question = $"{ContentHash} {SequenceHash} {AnswerSettings.NameOf(Format)} {settings.KeyFor(Format)}";
        return HashingStream.HashOf(Encoding.UTF8.GetBytes(Model is null ? question : $"{question} model {Model}"));
    }
}
