namespace SidechainLR.Pipeline.Invocation;

/// <summary>Finds the word that was probably meant.</summary>
internal static class Spelling
{
    /// <summary>" Did you mean 'x'?", or nothing if no candidate is close.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates) =>
        Closest(word, candidates) is { } meant ? $" Did you mean '{meant}'?" : "";

    /// <summary>
    /// The candidate within a few edits of the word, else one that contains it. Case, dashes and underscores do not count.
    /// </summary>
    public static string? Closest(string word, IEnumerable<string> candidates)
    {
        string bare = Bare(word);
        List<(string Candidate, int Distance)> ranked =
            [.. candidates.Select(candidate => (candidate, Distance(bare, Bare(candidate)))).OrderBy(pair => pair.Item2)];
        return ranked.Count > 0 && ranked[0].Distance <= Math.Max(1, (bare.Length + 1) / 3)
            ? ranked[0].Candidate
            : ranked.Find(pair => bare.Length >= 3 && Overlaps(Bare(pair.Candidate), bare)).Candidate;
    }

    public static string Bare(string word) => string.Concat(word.Where(letter => letter is not ('-' or '_'))).ToUpperInvariant();

    private static bool Overlaps(string candidate, string word) =>
        candidate.Contains(word, StringComparison.Ordinal)
            || (candidate.Length >= 3 && word.StartsWith(candidate, StringComparison.Ordinal))
        || candidate.AsSpan().CommonPrefixLength(word) >= 4;

    // Insertions, deletions, substitutions and swaps of neighbours each cost 1.
    private static int Distance(string a, string b)
    {
        int[,] cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1, cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
