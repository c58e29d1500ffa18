using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>A sequence laid along a chain without gaps of its own.</summary>
/// <param name="Places">Where each residue stands in the sequence; −1 for those beyond its ends.</param>
/// <param name="Mismatches">The residues that it gives another letter, by their index in the chain.</param>
internal sealed record Overlap(int[] Places, List<int> Mismatches);

/// <summary>The amino acids of one chain, and where they stand in a sequence.</summary>
internal sealed class Chain(string id, string name, PlannedResidue[] residues)
{
    private const int FewestMatches = 4;
    private const int LongestBreak = 500;
    private const int MostListed = 8;

    /// <summary>Empty if it has none.</summary>
    public string Id => id;

    public PlannedResidue[] Residues => residues;

    /// <summary>Chains without an id are told apart by the ends of their segments, unless a peptide bond crosses one.</summary>
    public static List<Chain> Split(IEnumerable<PlannedResidue> residues)
    {
        List<PlannedResidue> peptides = [.. residues.Where(residue => residue.IsPeptide)];
        var parts = new int[peptides.Count];
        for (int i = 1; i < parts.Length; i++)
        {
            parts[i] =
                parts[i - 1] + (peptides[i].Source.Segment != peptides[i - 1].Source.Segment && !peptides[i].FollowsPrevious ? 1 : 0);
        }

        var groups =
            peptides.Index().GroupBy(
                at => (at.Item.IdInFile.Chain, Part: at.Item.IdInFile.Chain == "" ? parts[at.Index] : 0), at => at.Item).ToList();
        bool hasOneUnnamed = groups.Count(group => group.Key.Chain == "") == 1;
        int unnamed = 0;
        string NameOf(string id) => id != "" ? $"chain {id}" : hasOneUnnamed ? "the unnamed chain" : $"unnamed chain {++unnamed}";
        return groups.ConvertAll(group => new Chain(group.Key.Chain, NameOf(group.Key.Chain), [.. group]));
    }

    /// <summary>The chains that a record's header names. Case matters only if the structure has the chain as it was typed.</summary>
    public static List<Chain> NamedBy(FastaRecord record, List<Chain> chains) => chains.FindAll(chain => chain.Id != ""
        && record.Says.ChainIds.Any(id => id == chain.Id
            || (id.Equals(chain.Id, StringComparison.OrdinalIgnoreCase) && !chains.Exists(other => other.Id == id))));

    /// <summary>Whether a header plainly names a chain that is not there. Any name may stand for a chain that has no id.</summary>
    public static bool NamesAbsent(FastaRecord record, List<Chain> chains) =>
        record.Says.IsExplicit && NamedBy(record, chains).Count == 0 && chains.TrueForAll(chain => chain.Id != "");

    public static string Sizes(IEnumerable<Chain> chains) =>
        string.Join(", ", chains.Take(MostListed).Select(chain => $"{chain} of {chain.Residues.Length} residues"));

    /// <summary>Names the first wrong letter of the record that comes nearest to being a chain's template; null if none is near.</summary>
    public static InputException? NearestMiss(IEnumerable<FastaRecord> templates, IEnumerable<Chain> chains, string fileName)
    {
        IEnumerable<InputException> misses =
            from template in templates
            from chain in chains
            let overlap = chain.Overlay(template.Ungapped)
            where overlap is { Mismatches.Count: > 0 }
            orderby overlap.Mismatches.Count
            let residue = overlap.Mismatches[0]
            let place = overlap.Places[residue]
            select new InputException(
                fileName,
                template.Line,
                $"as the template of an aligned pair, {template} must have the sequence of {chain}, "
                + $"but its letter {place + 1} is '{template.Ungapped[place]}' where the structure has {chain.Residues[residue].Source}");
        return misses.FirstOrDefault();
    }

    public bool HasSequenceOf(Chain other) =>
        residues.Select(residue => residue.Letter).SequenceEqual(other.Residues.Select(residue => residue.Letter));

    public Chain Only(Predicate<PlannedResidue> wanted) => new(id, name, Array.FindAll(residues, wanted));

    /// <summary>The chain, and then what is left of it without the modified residues: first keeping MSE, then not.</summary>
    public IEnumerable<Chain> WithAndWithoutModified() => Array.Exists(residues, residue => residue.Source.IsHetero)
        ? [this, Only(residue => !residue.Source.IsHetero || residue.Source.Name == "MSE"), Only(residue => !residue.Source.IsHetero)]
        : [this];

    /// <summary>
    /// Where each residue stands in a sequence that may also hold residues without coordinates, or null. Each unbroken
    /// stretch of the chain must occur whole, and takes the first place after the stretch before it.
    /// </summary>
    public int[]? Locate(string sequence)
    {
        int[] places = new int[residues.Length];
        for (int start = 0, end, place = 0; start < residues.Length; start = end)
        {
            for (end = start + 1; end < residues.Length && residues[end].FollowsPrevious;)
            {
                end++;
            }

            // Numbers that skip forward tell where a short stretch belongs, if its letters fit there.
            long numbered = start == 0 ? 0 : (long)places[start - 1] + residues[start].Id.Number - residues[start - 1].Id.Number;
            bool FitsAt(long at) => at + end - start <= sequence.Length
                && Enumerable.Range(0, end - start).All(i => Matches(sequence[(int)at + i], residues[start + i]));
            place = numbered > place && sequence.Length - numbered >= residues.Length - start && FitsAt(numbered) ? (int)numbered : place;
            while (!FitsAt(place))
            {
                if (++place > sequence.Length)
                {
                    return null;
                }
            }

            for (int i = start; i < end; i++)
            {
                places[i] = place++;
            }
        }

        return places;
    }

    /// <summary>
    /// The best fit of a sequence that may cover only a stretch of the chain, with or without the residues that its
    /// numbering skips. Null unless half of the letters match, and at most a fifth differ.
    /// </summary>
    public Overlap? Overlay(string sequence)
    {
        int[]? bestSlots = null;
        int bestShift = 0;
        int bestScore = 0;
        foreach (int[] slots in (int[][])[[.. Enumerable.Range(0, residues.Length)], NumberedSlots()])
        {
            for (int shift = -slots[^1]; shift < sequence.Length; shift++)
            {
                int score = Score(sequence, slots, shift);
                (bestSlots, bestShift, bestScore) = score > bestScore ? (slots, shift, score) : (bestSlots, bestShift, bestScore);
            }
        }

        if (bestSlots is null)
        {
            return null;
        }

        int[] places = Array.ConvertAll(bestSlots, slot => (uint)(slot + bestShift) < sequence.Length ? slot + bestShift : -1);
        return new Overlap(
            places, [.. Enumerable.Range(0, places.Length).Where(i => places[i] >= 0 && !Matches(sequence[places[i]], residues[i]))]);
    }

    public override string ToString() => name;

    private static bool Matches(char letter, PlannedResidue residue) =>
        letter == residue.Letter || letter == 'X' || residue.Letter == 'X' || (letter == FastaRecord.Block && residue.Original is null);

    private int[] NumberedSlots()
    {
        int[] slots = new int[residues.Length];
        for (int i = 1; i < slots.Length; i++)
        {
            long step = residues[i].FollowsPrevious ? 1 : (long)residues[i].Id.Number - residues[i - 1].Id.Number;
            slots[i] = slots[i - 1] + (step is > 1 and <= LongestBreak ? (int)step : 1);
        }

        return slots;
    }

    /// <summary>Equal letters less different ones; 0 for a fit too poor to mean anything.</summary>
    private int Score(string sequence, int[] slots, int shift)
    {
        int equal = 0;
        int different = 0;
        int first = Array.BinarySearch(slots, -shift);
        for (int i = first < 0 ? ~first : first; i < slots.Length && slots[i] + shift < sequence.Length; i++)
        {
            char letter = sequence[slots[i] + shift];
            equal += letter == residues[i].Letter ? 1 : 0;
            if (!Matches(letter, residues[i]) && ++different > sequence.Length / 5)
            {
                return 0;
            }
        }

        return equal >= Math.Max(FewestMatches, sequence.Length / 2) ? equal - different : 0;
    }
}
