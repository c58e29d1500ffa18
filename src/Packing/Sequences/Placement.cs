using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>A row of an alignment as the template of one chain.</summary>
/// <param name="Row">The row.</param>
/// <param name="Chain">The whole chain.</param>
/// <param name="Matched">The residues of the chain that the row is compared with.</param>
/// <param name="Places">Where each of those stands in the ungapped row; −1 beyond its ends.</param>
internal sealed record Placement(FastaRecord Row, Chain Chain, Chain Matched, int[] Places)
{
    // A shorter chain may occur in a long row by chance.
    private const int FewestContained = 8;

    /// <summary>The row's name or range stands for this chain.</summary>
    public bool IsNamed { get; init; }

    public int First => Places.First(place => place >= 0);

    public int Last => Places.Max();

    /// <summary>The higher, the surer: a named chain, then more of its residues, then fewer letters besides.</summary>
    public (bool, int, int) Rank => (IsNamed, Places.Count(place => place >= 0), -Row.Ungapped.Length);

    /// <summary>Lays a row along the chains in order. If it holds one copy of a chain, that serves all copies.</summary>
    /// <param name="row">The row.</param>
    /// <param name="chains">Each with those of its residues that lie in the row's range.</param>
    /// <param name="fileName">For messages.</param>
    /// <exception cref="InputException">The row holds several copies of a chain, but fewer than the structure.</exception>
    public static List<Placement> OfWholeChains(FastaRecord row, IEnumerable<(Chain Whole, Chain InRange)> chains, string fileName)
    {
        var placed = new List<Placement>();
        int next = 0;
        foreach ((Chain whole, Chain inRange) in chains)
        {
            if (Locate(row, whole, inRange, next) is { } following)
            {
                placed.Add(following);
                next = following.Last + 1;
            }
            else if (next > 0 && Locate(row, whole, inRange, 0) is { } earlier)
            {
                placed.Add(Locate(row, whole, inRange, earlier.Last + 1) is null ? earlier : throw new InputException(
                    fileName,
                    row.Line,
                    $"{row} holds fewer copies of a chain than the structure, so they could be for {placed[0].Chain} or for {whole}; "
                    + "give a row for each chain, named like 'template_A', or a range in PIR"));
            }
        }

        return placed;
    }

    /// <summary>The row as a mere stretch of a chain, as a search gives it; null if it is none.</summary>
    public static Placement? OfStretch(FastaRecord row, Chain whole, Chain inRange) =>
        inRange.Overlay(row.Ungapped) is { Mismatches: [] } overlap ? new Placement(row, whole, inRange, overlap.Places) : null;

    // MODELLER reads HETATM records only on request, and so may leave modified residues out of a template.
    private static Placement? Locate(FastaRecord row, Chain whole, Chain inRange, int start)
    {
        string rest = row.Ungapped[start..];
        foreach (Chain chain in inRange.WithAndWithoutModified())
        {
            int length = chain.Residues.Length;
            if (length == 0 || length > rest.Length)
            {
                continue;
            }

            bool mayBeContained = length >= FewestContained || 2 * length >= rest.Length;
            bool mayBeNext = mayBeContained || start > 0 || row.Description is not null;
            int[]? places = (mayBeNext ? chain.Locate(rest[..length]) : null) ?? (mayBeContained ? chain.Locate(rest) : null);

            // X matches anything, so a row of them says nothing.
            if (places is not null && 2 * places.Where((place, i) => rest[place] == chain.Residues[i].Letter).Count() >= length)
            {
                return new Placement(row, whole, chain, Array.ConvertAll(places, place => start + place));
            }
        }

        return null;
    }
}
