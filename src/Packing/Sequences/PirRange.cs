using System.Globalization;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>Finds the range of a PIR entry in a structure.</summary>
internal static class PirRange
{
    /// <summary>The parts of the chains that lie in the range; none if the structure lacks its start.</summary>
    public static List<Chain> Cut(this PirDescription range, List<Chain> chains)
    {
        // Any name may stand for a chain that has no id.
        bool IsIn(PlannedResidue residue, string? chain) =>
            chain is null || residue.IdInFile.Chain == "" || residue.IdInFile.Chain == chain
            || (residue.IdInFile.Chain.Equals(chain, StringComparison.OrdinalIgnoreCase) && !chains.Exists(other => other.Id == chain));
        static bool Is(PlannedResidue residue, string? number) => number is null
            || string.Create(CultureInfo.InvariantCulture, $"{residue.Id.Number}{residue.Id.InsertionCode}")
                .Equals(number, StringComparison.OrdinalIgnoreCase);

        List<PlannedResidue> all = [.. chains.SelectMany(chain => chain.Residues)];
        int start = all.FindIndex(residue => IsIn(residue, range.FirstChain) && Is(residue, range.First));
        if (start < 0)
        {
            return [];
        }

        // The range may end at a ligand or a water, and then holds every amino acid that comes before.
        int chainEnd = all.FindLastIndex(residue => IsIn(residue, range.LastChain));
        int end = chainEnd >= start ? chainEnd : all.Count - 1;
        if (range.Last is ['+', .. string digits] && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count))
        {
            end = Math.Min(end, EndOfCount(all, start, count));
        }
        else if (range.Last is not null && all.FindLastIndex(
            residue => IsIn(residue, range.LastChain) && Is(residue, range.Last)) is int last && last >= start)
        {
            end = last;
        }

        HashSet<PlannedResidue> inside = [.. all[start..(end + 1)]];
        return [.. chains.Select(chain => chain.Only(inside.Contains)).Where(chain => chain.Residues.Length > 0)];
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
