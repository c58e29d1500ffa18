using System.Buffers;
using System.Globalization;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Terminal;

/// <summary>Prints the rows of a query. CSV and JSON keep every digit; a table shows twelve.</summary>
internal static class RowPrinter
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\";\t\r\n");

    public static void Table(QueryResult result, TextWriter output)
    {
        static string Cell(object? value) => value switch
        {
            null => "NULL",
            double number => number.ToString("G12", CultureInfo.InvariantCulture).Replace('E', 'e'),
            _ => Wording.Printable(Text(value)),
        };

        string[] header = [.. result.Columns.Select(Wording.Printable)];
        int[] widths = [.. header.Select((name, i) => result.Rows.Select(row => Cell(row[i]).Length).Append(name.Length).Max())];
        bool[] numeric = [.. header.Select((_, i) => result.Rows.All(row => row[i] is null or long or double))];
        void Line(IEnumerable<string> cells) =>
            output.WriteLine(
                string.Join("  ", cells.Select((cell, i) => numeric[i] ? cell.PadLeft(widths[i]) : cell.PadRight(widths[i]))).TrimEnd());

        Line(header);
        Line(widths.Select(width => new string('-', width)));
        foreach (object?[] row in result.Rows)
        {
            Line(row.Select(Cell));
        }
    }

    public static void Csv(QueryResult result, TextWriter output)
    {
        foreach (IEnumerable<object?> row in result.Rows.Prepend<IEnumerable<object?>>(result.Columns))
        {
            output.WriteLine(string.Join(',', row.Select(CsvCell)));
        }
    }

    public static void Json(QueryResult result, TextWriter output)
    {
        // A join may give two columns one name, and an object holds each name once.
        string[] names = [.. result.Columns.Select((name, i) =>
            StoreText.Quote(result.Columns.Take(i).Count(earlier => earlier == name) is > 0 and int twins ? $"{name}:{twins}" : name))];
        output.Write('[');
        foreach ((int index, object?[] row) in result.Rows.Index())
        {
            output.Write(index == 0 ? "\n  {" : ",\n  {");
            output.Write(string.Join(", ", row.Select((value, i) => $"{names[i]}: {JsonValue(value)}")));
            output.Write('}');
        }

        output.WriteLine(result.Rows.Count > 0 ? "\n]" : "]");
    }

    /// <summary>A cell by RFC 4180. Text that a spreadsheet would run as a formula gets an apostrophe in front.</summary>
    public static string CsvCell(object? value)
    {
        string text = value is null ? "" : Text(value);
        if (value is string && text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..] && !IsPlainNumber(text))
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static bool IsPlainNumber(string text) =>
        text[0] == '-'
            && decimal.TryParse(text, NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out _);

    private static string JsonValue(object? value) => value switch
    {
        null => "null",
        double number when !double.IsFinite(number) => "null",
        long or double => Text(value),
        _ => StoreText.Quote(Text(value)),
    };

    private static string Text(object value) => value switch
    {
        byte[] bytes => Convert.ToHexStringLower(bytes),
        double number => number.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e'),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };
}
