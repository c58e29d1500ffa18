using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Fit;

/// <summary>The standard amino acids of one chain of a crystal structure.</summary>
internal sealed record CrystalChain(string Path, string Letters, ResidueId[] Ids, Vec3[] Alphas, TrueResidue[] Residues);

/// <summary>
/// Finds really wrong backbones with known side chains among crystal structures: a chain's backbone with the side chains of
/// another copy in its file, or with the sequence and side chains of a homologue in another file.
/// </summary>
internal static class Relatives
{
    private const int ShortestChain = 40;

    // Two chains are aligned only if they share this many words near one diagonal.
    private const int WordLength = 4;
    private const int FewestSharedWords = 4;
    private const int DiagonalBand = 16;
    private const int MostCandidates = 6;

    private const float LeastIdentity = 0.3f;
    private const float IdentityOfCopies = 0.95f;
    private const float LeastCoverage = 0.6f;

    /// <summary>By how much the distances between aligned CA atoms may differ on average, in Å.</summary>
    private const float LargestDistanceError = 2;

    private const int Match = 5;
    private const int Similar = 2;
    private const int Mismatch = -1;
    private const int Gap = -7;

    private static readonly string[] SimilarGroups = ["ILVM", "FYW", "KRQ", "DEN", "STA", "G", "P", "C", "H"];

    public static IEnumerable<CrystalChain> ChainsOf(string path) =>
        from residue in Protein.Read(path)
        where !residue.IsHetero && AminoAcid.Named(residue.Name) is not null && residue.Find("CA") is not null
        group residue by residue.Id.Chain into chain
        let ids = chain.Select(residue => residue.Id).ToArray()
        where ids.Length >= ShortestChain && ids.Distinct().Count() == ids.Length
        select new CrystalChain(
            path,
            string.Concat(chain.Select(residue => AminoAcid.Named(residue.Name)!.Letter)),
            ids,
            [.. chain.Select(residue => residue.Find("CA")!.Value)],
            [.. chain.Select(residue => Protein.TruthOf(residue)!)]);

    /// <summary>Each later copy of a chain as a template for the first; and for each first copy, its threadings with homologues.</summary>
    public static (Source[] Copies, Source[][] Homologues) Find(IEnumerable<CrystalChain> chains)
    {
        var copies = new List<Source>();
        var distinct = new List<CrystalChain>();
        foreach (IGrouping<string, CrystalChain> file in chains.GroupBy(chain => chain.Path))
        {
            int first = distinct.Count;
            foreach (CrystalChain chain in file)
            {
                Source? copy = distinct[first..].Select(other => Thread(chain, other, IdentityOfCopies)).OfType<Source>().FirstOrDefault();
                copies.AddRange(copy is null ? [] : [copy]);
                distinct.AddRange(copy is null ? [chain] : []);
            }
        }

        ILookup<string, (int Chain, int Place)> words = distinct
            .SelectMany((chain, index) => WordsOf(chain).Select(word => (word.Text, Chain: index, word.Place)))
            .ToLookup(word => word.Text, word => (word.Chain, word.Place));
        Source[] HomologuesOf(CrystalChain template) =>
        [
            .. (from word in WordsOf(template)
                from hit in words[word.Text]
                where distinct[hit.Chain].Path != template.Path
                group hit by (hit.Chain, Band: Math.Round((double)(hit.Place - word.Place) / DiagonalBand)) into band
                where band.Count() >= FewestSharedWords
                orderby band.Count() descending
                select band.Key.Chain)
            .Distinct().Take(MostCandidates).Select(other => Thread(template, distinct[other], LeastIdentity)).OfType<Source>(),
        ];
        return ([.. copies], [.. distinct.Select(HomologuesOf).Where(found => found.Length > 0)]);
    }

    /// <summary>Needleman and Wunsch's alignment with free ends: the places that it pairs, in order.</summary>
    public static List<(int First, int Second)> Align(string first, string second)
    {
        static int[] GroupsOf(string letters) =>
            [.. letters.Select(letter => Array.FindIndex(SimilarGroups, group => group.Contains(letter)))];
        (int[] firstGroups, int[] secondGroups) = (GroupsOf(first), GroupsOf(second));
        int Pair(int i, int j) => first[i] == second[j] ? Match : firstGroups[i] == secondGroups[j] ? Similar : Mismatch;

        int[,] best = new int[first.Length + 1, second.Length + 1];
        (int I, int J) end = default;
        for (int i = 1; i <= first.Length; i++)
        {
            for (int j = 1; j <= second.Length; j++)
            {
                best[i, j] = Math.Max(best[i - 1, j - 1] + Pair(i - 1, j - 1), Math.Max(best[i - 1, j], best[i, j - 1]) + Gap);
                end = (i == first.Length || j == second.Length) && best[i, j] > best[end.I, end.J] ? (i, j) : end;
            }
        }

        var pairs = new List<(int, int)>();
        for ((int i, int j) = end; i > 0 && j > 0;)
        {
            if (best[i, j] == best[i - 1, j - 1] + Pair(i - 1, j - 1))
            {
                pairs.Add((--i, --j));
            }
            else
            {
                (i, j) = best[i, j] == best[i - 1, j] + Gap ? (i - 1, j) : (i, j - 1);
            }
        }

        pairs.Reverse();
        return pairs;
    }

    private static IEnumerable<(string Text, int Place)> WordsOf(CrystalChain chain) =>
        Enumerable.Range(0, chain.Letters.Length - WordLength + 1).Select(place => (chain.Letters.Substring(place, WordLength), place));

    /// <summary>Null unless the two are alike enough in sequence and in shape.</summary>
    private static Source? Thread(CrystalChain template, CrystalChain target, float leastIdentity)
    {
        List<(int First, int Second)> pairs = Align(template.Letters, target.Letters);
        if (pairs.Count < Math.Max(ShortestChain, LeastCoverage * template.Letters.Length)
            || pairs.Count(pair => template.Letters[pair.First] == target.Letters[pair.Second]) < leastIdentity * pairs.Count)
        {
            return null;
        }

        // Each pair is measured against the one half a chain further on.
        float error = pairs.Select((pair, index) =>
        {
            (int first, int second) = pairs[(index + (pairs.Count / 2)) % pairs.Count];
            float inTemplate = template.Alphas[pair.First].DistanceTo(template.Alphas[first]);
            return MathF.Abs(inTemplate - target.Alphas[pair.Second].DistanceTo(target.Alphas[second]));
        }).Average();
        return error > LargestDistanceError
            ? null
            : new Source(template.Path, pairs.ToDictionary(pair => template.Ids[pair.First], pair => target.Residues[pair.Second]), true);
    }
}
