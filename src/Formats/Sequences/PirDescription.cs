namespace SidechainLR.Formats.Sequences;

/// <summary>MODELLER's line <c>structureX:file:first:chain:last:chain:…</c>. What it leaves open is null.</summary>
/// <param name="IsStructure">The entry is a template, and not a <c>sequence</c>.</param>
/// <param name="First">A residue number with its insertion code.</param>
/// <param name="FirstChain">The chain in which the range starts.</param>
/// <param name="Last">As <paramref name="First"/>, or <c>+N</c> for N residues in all.</param>
/// <param name="LastChain">The chain in which it ends.</param>
internal sealed record PirDescription(bool IsStructure, string? First, string? FirstChain, string? Last, string? LastChain)
{
    /// <summary>Null if the line is some other description.</summary>
    public static PirDescription? Parse(string line)
    {
        string[] fields = line.Split(':', StringSplitOptions.TrimEntries);
        string kind = fields[0].ToUpperInvariant();
        string? Field(int index) =>
            fields.ElementAtOrDefault(index) is { } text && text.ToUpperInvariant() is not ("" or "." or "@" or "FIRST" or "LAST" or "END")
                ? text
                : null;

        return kind == "SEQUENCE" ? new PirDescription(IsStructure: false, null, null, null, null)
            : kind.StartsWith("STRUCTURE", StringComparison.Ordinal) && fields.Length > 1 && !kind.Contains(' ')
                ? new PirDescription(IsStructure: true, Field(2), Field(3), Field(4), Field(5))
            : null;
    }
}
