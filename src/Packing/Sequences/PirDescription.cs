using System.Globalization;

namespace SidechainLR.Packing.Sequences;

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

    /// <summary>The parts of the chains that lie in the range; none if the structure lacks its start.</summary>
    public List<Chain> Cut(List<Chain> chains)
    {
        // Any name may stand for a chain that has no id.
        bool IsIn(PlannedResidue residue, string? chain) =>
            chain is null || residue.IdInFile.Chain == "" || residue.IdInFile.Chain == chain
            || (residue.IdInFile.Chain.Equals(chain, StringComparison.OrdinalIgnoreCase) && !chains.Exists(other => other.Id == chain));
        static bool Is(PlannedResidue residue, string? number) => number is null
            || string.Create(CultureInfo.InvariantCulture, $"{residue.Id.Number}{residue.Id.InsertionCode}")
                .Equals(number, StringComparison.OrdinalIgnoreCase);

        List<PlannedResidue> all = [.. chains.SelectMany(chain => chain.Residues)];
        int start = all.FindIndex(residue => IsIn(residue, FirstChain) && Is(residue, First));
        if (start < 0)
        {
            return [];
        }

        // The range may end at a ligand or a water, and then holds every amino acid that comes before.
        int chainEnd = all.FindLastIndex(residue => IsIn(residue, LastChain));
        int end = chainEnd >= start ? chainEnd : all.Count - 1;
        if (Last is ['+', .. string digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count))
        {
            end = Math.Min(end, EndOfCount(all, start, count));
        }
        else if (Last is not null && all.FindLastIndex(
            residue => IsIn(residue, LastChain) && Is(residue, Last)) is int last && last >= start)
        {
            end = last;
        }

        HashSet<PlannedResidue> range = [.. all[start..(end + 1)]];
        return [.. chains.Select(chain => chain.Only(range.Contains)).Where(chain => chain.Residues.Length > 0)];
    }

    // Whether a modified residue counts depends on MODELLER's settings, so the longer reading is taken; the letters settle it.
    private static int EndOfCount(List<PlannedResidue> all, int start, int count)
    {
        int end = start;
        for (int counted = 1; end + 1 < all.Count && counted < count;)
        {
            counted += all[++end].Source.IsHetero ? 0 : 1;
        }

        return end;
    }
}
