using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Cif;

/// <summary>Turns BinaryCIF, which is mmCIF's tables by column in MessagePack, into mmCIF text.</summary>
internal sealed class BinaryCif
{
    // A value is held as a double with its mask, then as text, and then as a token of that.
    private const int BytesPerValue = 40;

    private static readonly string[] Keywords = ["data_", "loop_", "save_", "stop_", "global_"];

    private readonly StringBuilder _text = new();
    private readonly ReadOptions _options;
    private long _values;
    private string _place = "";

    private BinaryCif(ReadOptions options) => _options = options;

    /// <param name="bytes">With a character for each byte.</param>
    public static bool Recognises(string bytes) =>
        bytes is [>= '\x81' and <= '\x8F' or '\xDE' or '\xDF', ..] && bytes.Contains("dataBlocks", StringComparison.Ordinal);

    /// <exception cref="InputException">The content is at fault.</exception>
    public static string ToText(string bytes, string fileName, ReadOptions options)
    {
        var converter = new BinaryCif(options);
        try
        {
            converter.Write(MessageValue.Parse(Encoding.Latin1.GetBytes(bytes)));
            return Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(converter._text.ToString()));
        }
        catch (InvalidDataException fault)
        {
            throw new InputException(fileName, null, $"the BinaryCIF is damaged{converter._place}: {fault.Message}");
        }
    }

    /// <summary>A text as CIF must write it: bare, in quotes, or between lines that start with a semicolon.</summary>
    public static string Token(string text)
    {
        bool isBare = text is [not ('_' or '#' or '$' or '\'' or '"' or '[' or ']' or ';'), ..] && text.All(c => c > ' ')
            && !Keywords.Any(keyword => text.StartsWith(keyword, StringComparison.OrdinalIgnoreCase));
        bool isOneLine = !text.AsSpan().ContainsAny('\n', '\r');
        return text.Length == 0 ? "."
            : isBare ? text
            : isOneLine && !text.Contains('\'') ? $"'{text}'"
            : isOneLine && !text.Contains('"') ? $"\"{text}\""
            : $"\n;{Latin1Text.WithLineFeeds(text).Replace("\n;", "\n ;")}\n;\n";
    }

    private static string Name(MessageValue value) =>
        value.Text.TrimStart('_') is { Length: > 0 } name && name.All(c => c is > ' ' and <= '~')
        ? name
        : throw new InvalidDataException($"{Latin1Text.Quote(value.Text)} is no name");

    private void Write(MessageValue document)
    {
        foreach (MessageValue block in document["dataBlocks"].Items)
        {
            string header = string.Concat(block["header"].Text.Where(c => c > ' '));
            _text.Append("data_").Append(header == "" ? "structure" : header).Append("\n#\n");
            foreach (MessageValue category in block["categories"].Items)
            {
                WriteCategory(category);
            }
        }
    }

    private void WriteCategory(MessageValue category)
    {
        string name = Name(category["name"]);
        int rows = category["rowCount"].Integer;
        MessageValue[] columns = category["columns"].Items;
        _place = $" in _{name}";
        _values += (long)rows * columns.Length;

        // As text, a value takes at least two bytes.
        if (rows < 0 || 2 * _values > Latin1Text.MostBytes)
        {
            throw new InvalidDataException($"{rows} rows are beyond the limit for a structure");
        }

        if (rows == 0 || columns.Length == 0)
        {
            return;
        }

        _options.Reserve?.Invoke(BytesPerValue * _values);
        Func<int, string>[] tokens = Array.ConvertAll(columns, column => BinaryCifColumn.Decode(column, rows));
        _text.Append(rows > 1 ? "loop_\n" : "");
        foreach ((MessageValue column, Func<int, string> token) in columns.Zip(tokens))
        {
            _text.Append('_').Append(name).Append('.').Append(Name(column["name"]));
            WriteLine(rows > 1 ? [] : [token], row: 0);
        }

        for (int row = 0; rows > 1 && row < rows; row++)
        {
            WriteLine(tokens, row);
        }

        _text.Append("#\n");
    }

    private void WriteLine(Func<int, string>[] tokens, int row)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        foreach (Func<int, string> tokenOf in tokens)
        {
            string token = tokenOf(row);
            bool startsLine = _text[^1] == '\n';
            _text.Append(startsLine || token[0] == '\n' ? "" : " ").Append(startsLine ? token.TrimStart('\n') : token);
            if (_text.Length > Latin1Text.MostBytes)
            {
                throw new InvalidDataException("as text it is beyond the limit for a structure");
            }
        }

        _text.Append(_text[^1] == '\n' ? "" : "\n");
    }
}
