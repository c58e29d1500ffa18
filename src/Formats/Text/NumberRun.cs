using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Text;

/// <summary>Parses the entries of a dense table straight into it. This is where reading spends its time.</summary>
/// <remarks>
/// Each step masks the separators of 64 bytes and parses the tokens that end there. Real tables are mostly one value,
/// so after each step the text is compared with itself one token back, and a run of repeats is filled in unparsed.
/// </remarks>
/// <param name="meaning">What the numbers stand for.</param>
/// <param name="separator">A byte that separates besides white space.</param>
internal unsafe struct NumberRun(EntryMeaning meaning, byte separator)
{
    private const int ShortestRepeat = 32;

    private byte* _text;
    private double* _next;

    // Entries from here to _next are weights that still await their logarithm.
    private double* _settled;
    private uint _points;
    private int _decimals;

    /// <summary>The most digits after the point in any entry so far.</summary>
    public readonly int Decimals => Math.Max(_decimals, ShortDecimal.MostDecimals(_points));

    /// <summary>
    /// Parses from <paramref name="position"/>, which is not inside a token, until the table is full, the block ends or a
    /// token is no valid entry. Leaves the position after the last entry, and returns the number of entries.
    /// </summary>
    public int Parse(TextBlock block, ref int position, Span<double> table)
    {
        fixed (byte* bytes = block.Bytes)
        fixed (double* first = table)
        {
            _text = bytes + position;
            _next = _settled = first;
            double* full = first + table.Length;
            while (ParseShortDecimals(bytes + block.End, full) && ParseOther(bytes + block.End, full))
            {
            }

            Settle(_next);
            position = (int)(_text - bytes);
            return (int)(_next - first);
        }
    }

    // Returns true if it stopped at the start of a token of another shape.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool ParseShortDecimals(byte* end, double* full)
    {
        // A minus sign is no part of a valid weight; 256 equals no byte.
        int minus = meaning == EntryMeaning.Weight ? 256 : '-';
        nint flip = meaning is EntryMeaning.Reward or EntryMeaning.LogWeight ? 1 : 0;
        byte* text = _text;
        double* next = _next;
        uint points = 0;
        bool other = false;
        while (text < end && next < full)
        {
            ulong inToken = ~ByteMasks.Separators(text, Vector256.Create(separator)) & ByteMasks.First(end - text);
            ulong starts = inToken & ~(inToken << 1);
            ulong ends = ~inToken & (inToken << 1);
            if (ends == 0)
            {
                // Only separators, or the start of a token that ends beyond these 64 bytes.
                text += Math.Min(BitOperations.TrailingZeroCount(starts), end - text);
                other = starts == 1;
                if (other)
                {
                    break;
                }

                continue;
            }

            double* last = next + Math.Min(BitOperations.PopCount(ends), full - next);
            byte* stop = text;
            byte* previousStop;
            do
            {
                byte* start = text + (nuint)ulong.TrailingZeroCount(starts);
                previousStop = stop;
                stop = text + (nuint)ulong.TrailingZeroCount(ends);
                nint signed = *start == minus ? 1 : 0;
                if (!ShortDecimal.TryParse(stop, (nint)(stop - start) - signed, signed ^ flip, out double value, out uint point))
                {
                    _text = start;
                    _next = next;
                    _points |= points;
                    return true;
                }

                *next++ = value;
                points |= point;
                starts &= starts - 1;
                ends &= ends - 1;
            }
            while (next < last);

            // The period is the last token with the separators before it.
            text = stop;
            long period = stop - previousStop;
            if (ByteMasks.PeriodicLength(text, period, ShortestRepeat) == ShortestRepeat)
            {
                long repeats = Repeat(text, period, end, next, full);
                text += repeats * period;
                next += repeats;
            }
        }

        _text = text;
        _next = next;
        _points |= points;
        return other;
    }

    // Takes the token at _text, if it is a valid entry, and its repeats.
    private bool ParseOther(byte* end, double* full)
    {
        byte* stop = _text;
        for (int length = ByteMasks.Width; length == ByteMasks.Width && stop < end; stop += length)
        {
            length =
                BitOperations.TrailingZeroCount(ByteMasks.Separators(stop, Vector256.Create(separator)) | ~ByteMasks.First(end - stop));
        }

        var token = new ReadOnlySpan<byte>(_text, (int)(stop - _text));
        if (token.Length > InputLimits.TokenBytes)
        {
            return false;
        }

        if (meaning == EntryMeaning.Weight && Entries.TryParseOrdinaryWeight(token, out double weight))
        {
            *_next++ = weight;
        }
        else if (Entries.TryConvert(token, meaning, out double energy, out int decimals))
        {
            Settle(_next);
            *_next++ = energy;
            _settled = _next;
            _decimals = Math.Max(_decimals, decimals);
        }
        else
        {
            return false;
        }

        long period =
            token.Length + BitOperations.LeadingZeroCount(~ByteMasks.Separators(_text - ByteMasks.Width, Vector256.Create(separator)));
        long repeats = ByteMasks.PeriodicLength(stop, period, ShortestRepeat) == ShortestRepeat
            ? Repeat(stop, period, end, _next, full)
            : 0;
        _text = stop + (repeats * period);
        _next += repeats;
        return true;
    }

    // A repeat counts only if the byte after it repeats too, since that byte ends the token.
    private long Repeat(byte* text, long period, byte* end, double* next, double* full)
    {
        long length = ByteMasks.PeriodicLength(text, period, Math.Min(end - text, ((full - next) * period) + 1));
        int repeats = (int)(length - 1) / (int)period;
        if (repeats <= 0)
        {
            return 0;
        }

        Settle(next);
        new Span<double>(next, repeats).Fill(next[-1]);
        _settled = next + repeats;
        return repeats;
    }

    private void Settle(double* upTo)
    {
        if (meaning == EntryMeaning.Weight)
        {
            NegativeLog.InPlace(_settled, upTo - _settled);
        }

        _settled = upTo;
    }
}
