using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Sequences;

/// <summary>A record of a FASTA file, or a row of an alignment in any format.</summary>
/// <param name="header">Without its <c>&gt;</c>; null for a bare sequence.</param>
/// <param name="line">Where it starts.</param>
/// <param name="letters">Letters in their own case, <c>-</c> for a gap, <c>/</c> between chains, and <see cref="Block"/>.</param>
internal sealed class FastaRecord(string? header, int line, string letters)
{
    /// <summary>MODELLER's letter for a ligand or a modified residue.</summary>
    public const char Block = '.';

    public string? Header => header;

    public int Line => line;

    public string Letters => letters;

    /// <summary>What is wrong with its text. It is thrown only when the record is used, so that one bad design stops no other.</summary>
    public InputException? Fault { get; init; }

    /// <summary>The second line of an entry in MODELLER's format.</summary>
    public PirDescription? Description { get; init; }

    public FastaHeader Says => field ??= FastaHeader.Parse(header ?? "");

    /// <summary>One letter or gap for each column.</summary>
    public string Row => field ??= letters.Replace("/", "");

    public string Ungapped => field ??= Row.Replace("-", "").ToUpperInvariant();

    public bool HasGap => letters.Contains('-');

    public FastaRecord WithLetters(string other) => new(header, line, other) { Description = Description };

    public override string ToString() => header is null ? "the sequence" : $"the record {Latin1Text.Quote(header)}";
}
