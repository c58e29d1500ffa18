using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Cif;

/// <summary>A run of a CIF file's text. A value includes its quotes.</summary>
internal readonly record struct CifToken(int Start, int End);

/// <summary>A loop, or adjacent name–value pairs of one category, which are a table of one row.</summary>
internal sealed class CifTable(string text, string category, int start)
{
    /// <summary>In lower case, without underscore and dot.</summary>
    public string Category => category;

    public int Start => start;

    public int End { get; set; }

    public bool IsLoop { get; init; }

    /// <summary>The number of <c>data_</c> lines before it.</summary>
    public int Block { get; init; }

    /// <summary>As written, without the category.</summary>
    public List<string> Columns { get; } = [];

    /// <summary>Row after row.</summary>
    public List<CifToken> Values { get; } = [];

    public int RowCount => Values.Count / Columns.Count;

    /// <summary>−1 if there is none.</summary>
    public int Column(string name) => Columns.FindIndex(column => column.Equals(name, StringComparison.OrdinalIgnoreCase));

    public CifToken Token(int row, int column) => Values[(row * Columns.Count) + column];

    public ReadOnlySpan<char> Raw(int row, int column)
    {
        (int from, int to) = Token(row, column);
        return text.AsSpan(from, to - from);
    }

    /// <summary>Empty for <c>.</c> and <c>?</c>.</summary>
    public static ReadOnlySpan<char> Unquoted(ReadOnlySpan<char> raw) =>
        raw is "." or "?" ? [] : raw[0] is '"' or '\'' || raw.EndsWith("\n;") ? raw[1..^1].Trim() : raw;

    /// <summary>Without its quotes. Empty for <c>.</c>, <c>?</c> and column −1.</summary>
    public ReadOnlySpan<char> Value(int row, int column) => column < 0 ? [] : Unquoted(Raw(row, column));

    /// <summary>The first of two columns that has a value.</summary>
    public ReadOnlySpan<char> Value(int row, int column, int fallback) =>
        Value(row, column) is { IsEmpty: false } value ? value : Value(row, fallback);
}

/// <summary>Splits CIF 1.1 text into its tables, each of which remembers where it stands.</summary>
internal sealed class CifDocument
{
    private readonly string _text;
    private readonly string _fileName;
    private readonly int _block;
    private int _at;

    public CifDocument(string text, string fileName)
    {
        _text = text;
        _fileName = fileName;
        for (CifToken token = Next(); token.Start < text.Length;)
        {
            ReadOnlySpan<char> word = Text(token);
            _block += word.StartsWith("data_", StringComparison.OrdinalIgnoreCase) ? 1 : 0;
            token = word.Equals("loop_", StringComparison.OrdinalIgnoreCase) ? ReadLoop(token)
                : word[0] == '_' ? ReadPair(token)
                : IsValue(token) ? throw Fault(token.Start, $"the value {Latin1Text.Quote(word)} belongs to no name")
                : Next();
        }
    }

    public List<CifTable> Tables { get; } = [];

    /// <summary>Whether the first thing after comments is CIF's.</summary>
    public static bool IsCif(string text)
    {
        foreach (Range line in text.AsSpan().Split('\n'))
        {
            if (text.AsSpan(line).TrimStart() is [not '#', ..] first)
            {
                return first[0] == '_' || first.StartsWith("data_", StringComparison.OrdinalIgnoreCase)
                    || first.StartsWith("loop_", StringComparison.OrdinalIgnoreCase);
            }
        }

        return false;
    }

    public InputException Fault(int offset, string cause) => new(_fileName, _text.AsSpan(0, offset).Count('\n') + 1, cause);

    private ReadOnlySpan<char> Text(CifToken token) => _text.AsSpan(token.Start, token.End - token.Start);

    private bool IsValue(CifToken token) => Text(token) is [not '_', ..] word
        && !(word.Length > 4 && word[4] == '_' && word[..4].ToString().ToUpperInvariant() is "LOOP" or "DATA" or "SAVE" or "STOP");

    private (string Category, string Column) SplitName(CifToken token)
    {
        ReadOnlySpan<char> name = Text(token)[1..];
        int dot = name.IndexOf('.');
        return (name[..Math.Max(dot, 0)].ToString().ToLowerInvariant(), name[(dot + 1)..].ToString());
    }

    private CifToken ReadPair(CifToken name)
    {
        (string category, string column) = SplitName(name);
        CifToken value = Next();
        if (!IsValue(value))
        {
            throw Fault(name.Start, $"{Latin1Text.Quote(Text(name))} has no value; is the file cut off?");
        }

        if (Tables is not [.., { IsLoop: false } last] || last.Category != category || last.Block != _block)
        {
            Tables.Add(new CifTable(_text, category, name.Start) { Block = _block });
        }

        Tables[^1].Columns.Add(column);
        Tables[^1].Values.Add(value);
        Tables[^1].End = value.End;
        return Next();
    }

    private CifToken ReadLoop(CifToken keyword)
    {
        CifToken token = Next();
        if (!Text(token).StartsWith('_'))
        {
            throw Fault(keyword.Start, "loop_ is not followed by column names; is the file cut off?");
        }

        var table = new CifTable(_text, SplitName(token).Category, keyword.Start) { IsLoop = true, Block = _block };
        for (; Text(token).StartsWith('_'); token = Next())
        {
            table.Columns.Add(SplitName(token).Column);
            table.End = token.End;
        }

        for (; IsValue(token); token = Next())
        {
            table.Values.Add(token);
            table.End = token.End;
        }

        if (table.Values.Count % table.Columns.Count is > 0 and int surplus)
        {
            throw Fault(
                table.End,
                $"the _{table.Category} table ends with {surplus} of a row's {table.Columns.Count} values; "
                + "the file is cut off, or a row has too few or too many");
        }

        Tables.Add(table);
        return token;
    }

    /// <summary>An empty token marks the end.</summary>
    private CifToken Next()
    {
        string text = _text;
        int at = _at;
        while (at < text.Length && (text[at] <= ' ' || text[at] == '#'))
        {
            at = text[at] != '#' ? at + 1 : text.IndexOf('\n', at) is >= 0 and int end ? end : text.Length;
        }

        int start = at;
        if (at < text.Length && text[at] == ';' && (at == 0 || text[at - 1] == '\n'))
        {
            at = text.IndexOf("\n;", at, StringComparison.Ordinal) is >= 0 and int end
                ? end + 2
                : throw Fault(start, "the text field that starts here is never closed; is the file cut off?");
        }
        else if (at < text.Length && text[at] is '"' or '\'')
        {
            at = EndOfQuoted(start);
        }
        else
        {
            while (at < text.Length && text[at] > ' ')
            {
                at++;
            }
        }

        return new CifToken(start, _at = at);
    }

    // A quote closes a value only where white space follows it.
    private int EndOfQuoted(int start)
    {
        for (int at = start + 1; at < _text.Length && _text[at] != '\n'; at++)
        {
            if (_text[at] == _text[start] && (at + 1 == _text.Length || _text[at + 1] <= ' '))
            {
                return at + 1;
            }
        }

        throw Fault(start, "a quoted value is not closed on its line");
    }
}
