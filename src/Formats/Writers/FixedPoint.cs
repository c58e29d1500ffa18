namespace SidechainLR.Formats.Writers;

/// <summary>Energies as whole multiples of 10^-<see cref="Decimals"/>, for the formats that toulbar2 keeps in 64-bit integers.</summary>
/// <remarks>
/// An entry is its table's least entry plus an excess. A total is allowed while its excesses sum to less than
/// <see cref="Top"/>, so an excess of <see cref="Top"/> forbids an entry whatever the others are.
/// </remarks>
internal sealed class FixedPoint
{
    /// <summary>The most units in any number: exact in a double, and far from toulbar2's overflow.</summary>
    public const double MostUnits = 1e15;

    private const int MostDecimals = 9;
    private const int DecimalsBesideClashes = 6;

    private readonly double _scale;

    public FixedPoint(List<Term> terms, double limit, List<string> notes)
    {
        int exact = terms.Max(term => DecimalsOf(term.Values.Span));
        double range = terms.Sum(term => term.Most - term.Least);
        double least = terms.Sum(term => term.Least);
        Decimals = Math.Min(exact, MostDecimals);
        while (Decimals > DecimalsBesideClashes && Math.Min(range, limit - least) * Math.Pow(10, Decimals) > MostUnits)
        {
            Decimals--;
        }

        _scale = Math.Pow(10, Decimals);
        Floor = terms.Sum(term => Units(term.Least));
        double wanted = Math.Ceiling(limit * _scale) - Floor;
        double aboveAll = terms.Sum(term => Units(term.Most) - Units(term.Least)) + 1;

        // Without a bound of its own, the set gets one above every allowed total, and at least 1.
        Top = (long)Math.Clamp(wanted <= MostUnits ? wanted : Math.Max(aboveAll, Math.Min(_scale - Floor, MostUnits)), 0, MostUnits);
        if (Decimals < exact)
        {
            notes.Add($"Energies were rounded to {Decimals} decimals.");
        }

        if (Math.Min(wanted, aboveAll) > MostUnits)
        {
            notes.Add(
                "The format's integers cannot hold the largest energies, "
                + $"so assignments of {(Floor + Top) / _scale:G6} or more are now forbidden.");
        }
    }

    public int Decimals { get; }

    /// <summary>The sum of the tables' least entries, in units.</summary>
    public double Floor { get; }

    public long Top { get; }

    public double Units(double energy) => Math.Round(energy * _scale);

    /// <summary>By how many units an entry exceeds its table's least.</summary>
    public long Excess(Term term, double energy) =>
        (long)(double.IsFinite(energy) ? Math.Min(Units(energy) - Units(term.Least), MostUnits) : Top);

    /// <summary>A number of units with its point in place, and trailing zeros kept.</summary>
    public decimal AsDecimal(long units) => new((int)Math.Abs(units), (int)(Math.Abs(units) >> 32), 0, units < 0, (byte)Decimals);

    // The fewest decimals that hold all values, but for the rounding of a few additions; MostDecimals + 1 if none do.
    private static int DecimalsOf(ReadOnlySpan<double> values)
    {
        int decimals = 0;
        double scale = 1;
        foreach (double value in values)
        {
            while (decimals <= MostDecimals && Math.Abs(value - (Math.Round(value * scale) / scale)) > 1e-15 * (Math.Abs(value) + 100))
            {
                decimals = decimals + 1;
                scale = scale * 10;
            }
        }

        return decimals;
    }
}
