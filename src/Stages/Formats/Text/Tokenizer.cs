namespace SidechainLR.Stages.Formats.Text;

/// <summary>Steps through the tokens of a text. It makes no string unless something is wrong.</summary>
internal sealed class Tokenizer(TextSource source, Syntax syntax)
{
    private int _start = TextBlock.Start;
    private int _position = TextBlock.Start;

    /// <summary>The current token, valid until the next step. Empty at the end of the file.</summary>
    public ReadOnlySpan<byte> Token => AtEnd ? default : source.Block.Bytes.AsSpan(_start, _position - _start);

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
        return count < 0 ? throw Unexpected(what)
            : count > limit ? throw Fault($"{what} is {Names.Quote(Token)}, above the limit of {limit:N0}")
            : (int)count;
    }

    /// <summary>The current token as an index below <paramref name="count"/>.</summary>
    public int Index(string what, int count)
    {
        long index = Integer(what);
        return (ulong)index < (ulong)count ? (int)index : throw Fault($"{Names.Quote(Token)} is out of range for {what}: there are {count}, numbered from 0");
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
    public int NextEntries(Span<double> table, EntryMeaning meaning)
    {
        var run = new NumberRun(meaning, syntax.EntrySeparator);
        int count = 0;
        while (true)
        {
            count += run.Parse(source.Block, ref _position, table[count..]);
            _start = Math.Max(_start, _position - 1);
            if (count == table.Length || !Next() || syntax[Token[0]] == ByteRole.Punctuation)
            {
                Decimals = Math.Max(Decimals, run.Decimals);
                return count;
            }

            table[count++] = Entry(meaning);
        }
    }

    /// <summary>Refuses anything but the end of the file.</summary>
    public void ExpectEnd(string after)
    {
        if (Next())
        {
            throw Fault($"surplus data after {after}: {Names.Quote(Token)}");
        }
    }

    public InputException Fault(string cause) => source.FaultAt(_start, cause);

    public InputException Unexpected(string what) =>
        Fault(AtEnd ? $"the file is cut short: it ends where {what} should follow" : $"expected {what}, found {Names.Quote(Token)}");

    private bool NextBlock()
    {
        if (!source.Advance())
        {
            return false;
        }

        _start = _position = TextBlock.Start;
        return true;
    }

    private bool StartsComment(byte[] bytes, int at) => syntax[bytes[at]] switch
    {
        ByteRole.Slash => bytes[at + 1] == '/',
        ByteRole.MarginComment => bytes[at - 1] is (byte)'\n' or (byte)'\r',
        _ => true,
    };

    private int EndOfWord(byte[] bytes, int at)
    {
        while (syntax[bytes[at]] is var role && (role == ByteRole.Word || (role > ByteRole.Punctuation && !StartsComment(bytes, at))))
        {
            at++;
        }

        return at - _start <= InputLimits.TokenBytes ? at : throw Fault($"a name or number is longer than {InputLimits.TokenBytes:N0} bytes, the limit");
    }
}
