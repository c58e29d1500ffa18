using System.Numerics;
using System.Runtime.CompilerServices;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>The fields of one line of a table, trimmed and unquoted. Reused from line to line.</summary>
internal sealed class TableRow
{
    /// <summary>As a delimiter, stands for any run of blanks and tabs.</summary>
    public const byte Blanks = (byte)' ';

    private (int Start, int Length)[] _fields = new (int, int)[ByteMasks.Width];
    private byte[] _bytes = [];

    // Quoted fields are rebuilt here, and have a negative start.
    private byte[] _unquoted = [];
    private int _unquotedLength;

    /// <summary>The number of fields, empty ones included.</summary>
    public int Count { get; private set; }

    /// <summary>The number of fields up to the last that is not empty.</summary>
    public int Used { get; private set; }

    /// <summary>A field; empty if the line has none there.</summary>
    public ReadOnlySpan<byte> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (uint)column >= (uint)Count ? default
            : _fields[column] is var (start, length) && start >= 0 ? _bytes.AsSpan(start, length)
            : _unquoted.AsSpan(~start, length);
    }

    /// <summary>Splits a line of a <see cref="TextBlock"/>.</summary>
    /// <returns>False if a quote is not closed, or text follows it.</returns>
    public bool Split(byte[] bytes, int at, int end, byte delimiter)
    {
        _bytes = bytes;
        Count = 0;
        Used = 0;
        _unquotedLength = 0;
        if (end - at < ByteMasks.Width && TrySplitByMasks(at, end - at, delimiter))
        {
            return true;
        }

        for (; ; at++)
        {
            at = SkipPadding(at, end, delimiter);
            if (at == end && delimiter == Blanks)
            {
                return true;
            }

            at = at < end && bytes[at] == '"' ? TakeQuoted(at + 1, end, delimiter) : TakePlain(at, end, delimiter);
            if (at < 0 || at == end)
            {
                return at == end;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsPadding(byte value, byte delimiter) => value is (byte)' ' or 0x1A || (value == '\t' && delimiter != '\t');

    // The usual line is short, with no quotes, and with padding only if blanks are the delimiter.
    private unsafe bool TrySplitByMasks(int at, int length, byte delimiter)
    {
        ulong line = ByteMasks.First(length);
        ulong starts, ends;
        fixed (byte* text = &_bytes[at])
        {
            ulong padding = ByteMasks.Equal(text, (byte)' ') | ByteMasks.Equal(text, (byte)'\t');
            ulong delimiters = (delimiter == Blanks ? padding : ByteMasks.Equal(text, delimiter)) & line;
            if (((ByteMasks.Equal(text, (byte)'"') | ByteMasks.Equal(text, 0x1A) | (padding & ~delimiters)) & line) != 0)
            {
                return false;
            }

            ulong inField = line & ~delimiters;
            starts = delimiter == Blanks ? inField & ~(inField << 1) : (delimiters << 1) | 1;
            ends = delimiter == Blanks ? ~inField & (inField << 1) : delimiters | (line + 1);
        }

        int count = 0;
        int used = 0;
        for (; ends != 0; starts &= starts - 1, ends &= ends - 1)
        {
            (int start, int end) = (BitOperations.TrailingZeroCount(starts), BitOperations.TrailingZeroCount(ends));
            _fields[count++] = (at + start, end - start);
            used = end > start ? count : used;
        }

        Count = count;
        Used = used;
        return true;
    }

    private int SkipPadding(int at, int end, byte delimiter)
    {
        while (at < end && IsPadding(_bytes[at], delimiter))
        {
            at++;
        }

        return at;
    }

    private int TakePlain(int start, int end, byte delimiter)
    {
        byte[] bytes = _bytes;
        byte other = delimiter == Blanks ? (byte)'\t' : delimiter;
        int at = start;
        while (at < end && bytes[at] != delimiter && bytes[at] != other)
        {
            at++;
        }

        int stop = at;
        while (stop > start && IsPadding(bytes[stop - 1], delimiter))
        {
            stop--;
        }

        Add(start, stop - start);
        return at;
    }

    private int TakeQuoted(int at, int end, byte delimiter)
    {
        if (_unquoted.Length < _unquotedLength + end - at)
        {
            Array.Resize(ref _unquoted, 2 * (_unquotedLength + end - at));
        }

        int start = _unquotedLength;
        for (; at < end; at++)
        {
            // A doubled quote stands for one.
            if (_bytes[at] == '"' && (++at == end || _bytes[at] != '"'))
            {
                ReadOnlySpan<byte> text = _unquoted.AsSpan(start.._unquotedLength);
                Add(~(_unquotedLength - text.TrimStart(Blanks).Length), text.Trim(Blanks).Length);
                int next = SkipPadding(at, end, delimiter);
                return next == end || _bytes[next] == delimiter ? next : delimiter == Blanks && next > at ? at : -1;
            }

            _unquoted[_unquotedLength++] = _bytes[at];
        }

        return -1;
    }

    private void Add(int start, int length)
    {
        if (Count == _fields.Length)
        {
            Array.Resize(ref _fields, 2 * Count);
        }

        _fields[Count++] = (start, length);
        Used = length > 0 ? Count : Used;
    }
}
