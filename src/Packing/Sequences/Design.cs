using System.IO.Hashing;
using System.Text;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>One of the sequences that a file proposes for a backbone.</summary>
/// <param name="FileName">For messages.</param>
/// <param name="Record">Its record.</param>
/// <param name="Hash">Of all that decides which residue takes which letter, and of no other design.</param>
internal abstract record Design(string FileName, FastaRecord Record, string Hash) : INewSequence
{
    public string Name => Record.Header ?? "";

    /// <summary>The hashes that its file may have had when it held this design alone.</summary>
    public IReadOnlyList<string> FormerHashes { get; init; } = [];

    public abstract Threading Thread(IReadOnlyList<PlannedResidue> residues);

    protected static string HashOf(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(XxHash128.Hash(bytes));

    protected static string HashOf(FastaRecord record, string context) =>
        HashOf(Encoding.UTF8.GetBytes($"{context}\n{record.Letters.ToUpperInvariant()}\n{record.Fault?.Cause}"));
}
