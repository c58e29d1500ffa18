using System.Runtime.CompilerServices;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Text;

/// <summary>Steps through the tokens of a text. It makes no string unless something is wrong.</summary>
/// <param name="source">The text.</param>
/// <param name="syntax">How it divides into tokens.</param>
/// <param name="threads">With more than one, a long text's tables are complete only after <see cref="Settle"/>.</param>
internal sealed class Tokenizer(TextSource source, Syntax syntax, int threads) : IDisposable
{
    // Less than this does not repay a thread, or a hand-over.
    private const int BlocksBeforeThreads = 8;
    private const int SmallestDeferredTable = 16;

    private EntryWorkers? _workers;
    private long _blocks;
    private int _start = TextBlock.Start;
    private int _position = TextBlock.Start;

    /// <summary>The current token, valid until the next step. Empty at the end of the file.</summary>
    public ReadOnlySpan<byte> Token
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => AtEnd ? default : source.Block.Bytes.AsSpan(_start, _position - _start);
    }

    public bool AtEnd { get; private set; }

    /// <summary>The line of the current token; at the end, of the last one.</summary>
    public long Line => source.LineAt(_start);

    public string FileName => source.FileName;

    /// <summary>The most digits after the point in any entry so far.</summary>
    public int Decimals { get; private set; }

    /// <summary>Steps to the next token; false at the end of the file.</summary>
    public bool Next()
    {
        bool inComment = false;
        do
        {
            byte[] bytes = source.Block.Bytes;
            int end = source.Block.End;
            for (int at = _position; at < end; at++)
            {
                ByteRole role = syntax[bytes[at]];
                if (inComment)
                {
                    inComment = bytes[at] is not ((byte)'\n' or (byte)'\r');
                }
                else if (role != ByteRole.Separator)
                {
                    inComment = role > ByteRole.Punctuation && StartsComment(bytes, at);
                    if (!inComment)
                    {
                        _start = at;
                        _position = role == ByteRole.Punctuation ? at + 1 : EndOfWord(bytes, at + 1);
                        return true;
                    }
                }
            }
        }
        while (NextBlock());

        _position = source.Block.End;
        AtEnd = true;
        return false;
    }

    public bool Is(ReadOnlySpan<byte> word) => Token.SequenceEqual(word);

    /// <summary>The current token as an integer.</summary>
    /// <param name="what">What is expected, for the message.</param>
    public long Integer(string what) => DecimalText.TryParseInteger(Token, out long value) ? value : throw Unexpected(what);

    /// <summary>Steps to the next token, which must be an integer.</summary>
    public long NextInteger(string what)
    {
        Next();
        return Integer(what);
    }

    /// <summary>Steps to the next token, which must be an integer from 0 to <paramref name="limit"/>.</summary>
    public int NextCount(string what, int limit)
    {
        long count = NextInteger(what);
        return count < 0 ? throw Unexpected(what) : count > limit ? throw OverLimit(what, limit) : (int)count;
    }

    /// <summary>The current token as an index below <paramref name="count"/>.</summary>
    public int Index(string what, int count)
    {
        long index = Integer(what);
        return (ulong)index < (ulong)count ? (int)index : throw OutOfRange(what, count);
    }

    public int NextIndex(string what, int count)
    {
        Next();
        return Index(what, count);
    }

    /// <summary>The current token as an energy.</summary>
    public double Entry(EntryMeaning meaning)
    {
        if (!Entries.TryConvert(Token, meaning, out double energy, out int decimals))
        {
            throw AtEnd ? Unexpected("a number") : Fault(Entries.Explain(Token, meaning));
        }

        Decimals = Math.Max(Decimals, decimals);
        return energy;
    }

    /// <summary>Fills a table from the tokens after the current one.</summary>
    /// <returns>The number of entries. If it is short, the current token is punctuation or the end.</returns>
    public int NextEntries(Memory<double> table, EntryMeaning meaning)
    {
        var run = new NumberRun(meaning, syntax.EntrySeparator);
        int count = 0;
        while (true)
        {
            if (_workers is null && threads > 1 && _blocks >= BlocksBeforeThreads && !source.Ended)
            {
                _workers = new EntryWorkers(threads, FileName, syntax.EntrySeparator);
            }

            count += _workers is null || table.Length < SmallestDeferredTable
                ? run.Parse(source.Block, ref _position, table.Span[count..])
                : _workers.Defer(source.Block, ref _position, table[count..], meaning);
            _start = Math.Max(_start, _position - 1);
            if (count == table.Length || !Next() || syntax[Token[0]] == ByteRole.Punctuation)
            {
                Decimals = Math.Max(Decimals, run.Decimals);
                return count;
            }

            table.Span[count++] = Entry(meaning);
        }
    }

    /// <summary>Refuses anything but the end of the file, and completes all tables.</summary>
    public void ExpectEnd(string after)
    {
        if (Next())
        {
            throw Fault($"surplus data after {after}: {Names.Quote(Token)}");
        }

        Settle();
    }

    /// <summary>Waits for the entries that other threads parse, and throws the first fault among them.</summary>
    public void Settle()
    {
        using EntryWorkers? workers = _workers;
        _workers = null;
        Decimals = Math.Max(Decimals, workers?.Finish(source.Block) ?? 0);
    }

    public void Dispose() => _workers?.Dispose();

    public InputException Fault(string cause) => source.FaultAt(_start, cause);

    public InputException Unexpected(string what) =>
        Fault(AtEnd ? $"the file is cut short: it ends where {what} should follow" : $"expected {what}, found {Names.Quote(Token)}");

    private bool NextBlock()
    {
        if (_workers is { HasFailed: true })
        {
            Settle();
        }

        if (source.Ended)
        {
            return false;
        }

        source.Advance(_workers?.HandOver(source.Block));
        _blocks++;
        _start = _position = TextBlock.Start;
        return true;
    }

    private bool StartsComment(byte[] bytes, int at) => syntax[bytes[at]] switch
    {
        ByteRole.Slash => bytes[at + 1] == '/',
        ByteRole.MarginComment => bytes[at - 1] is (byte)'\n' or (byte)'\r',
        _ => true,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EndOfWord(byte[] bytes, int at)
    {
        while (syntax[bytes[at]] is var role && (role == ByteRole.Word || (role > ByteRole.Punctuation && !StartsComment(bytes, at))))
        {
            at++;
        }

        return at - _start <= InputLimits.TokenBytes ? at : throw TooLong();
    }

    private InputException OverLimit(string what, int limit) => Fault($"{what} is {Names.Quote(Token)}, above the limit of {limit:N0}");

    private InputException OutOfRange(string what, int count) =>
        Fault($"{Names.Quote(Token)} is out of range for {what}: there are {count}, numbered from 0");

    private InputException TooLong() => Fault($"a name or number is longer than {InputLimits.TokenBytes:N0} bytes, the limit");
}
