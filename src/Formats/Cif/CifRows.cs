using System.Globalization;

namespace SidechainLR.Formats.Cif;

/// <summary>An mmCIF table that can be edited. Values are held as they are written, with their quotes.</summary>
internal sealed class CifRows
{
    public const string Unknown = "?";

    private readonly bool _isLoop = true;

    public CifRows(CifTable table)
        : this(table.Category, [.. table.Columns])
    {
        _isLoop = table.IsLoop;
        for (int row = 0; row < table.RowCount; row++)
        {
            Rows.Add([.. Enumerable.Range(0, Columns.Length).Select(column => table.Raw(row, column).ToString())]);
        }
    }

    public CifRows(string category, params string[] columns)
    {
        Category = category;
        Columns = columns;
    }

    public string Category { get; }

    public string[] Columns { get; }

    public List<string[]> Rows { get; } = [];

    /// <summary>If not, the input's text still stands for it.</summary>
    public bool IsChanged { get; private set; }

    public static string Number(IFormattable value, string? format = null) => value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A value as CIF writes it. One of several lines becomes a text field.</summary>
    public static string Quoted(string value) =>
        value == "" ? Unknown
        : value.Contains('\n') ? $";{value}\n;"
        : value.Contains(' ') || value[0] is '_' or '#' or '$' or '\'' or '"' or '[' or ']' or ';'
            ? value.Contains('\'') ? $"\"{value}\"" : $"'{value}'"
        : value;

    /// <summary>Writes a value with the white space before it. A text field has its lines to itself.</summary>
    /// <param name="writer">Where to.</param>
    /// <param name="raw">The value, with its quotes.</param>
    /// <param name="startsLine">Whether it must start a line; afterwards, whether the next must.</param>
    public static void WriteValue(TextWriter writer, ReadOnlySpan<char> raw, ref bool startsLine)
    {
        bool isTextField = raw.EndsWith("\n;");
        writer.Write(isTextField ? "\n" : !startsLine ? " " : raw[0] == ';' ? "\n " : "\n");
        writer.Write(raw);
        startsLine = isTextField;
    }

    public static void WriteLoopHead(TextWriter writer, string category, IEnumerable<string> columns) =>
        writer.Write("loop_" + string.Concat(columns.Select(column => $"\n_{category}.{column}")));

    public int Column(string name) => Array.FindIndex(Columns, column => column.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Without its quotes; empty if it is unknown or the table lacks the column.</summary>
    public static string Get(string[] row, int column) => column < 0 ? "" : CifTable.Unquoted(row[column]).ToString();

    /// <inheritdoc cref="Get(string[], int)"/>
    public string Get(string[] row, string column) => Get(row, Column(column));

    public int? GetNumber(string[] row, string column) =>
        int.TryParse(Get(row, column), CultureInfo.InvariantCulture, out int number) ? number : null;

    /// <summary>Does nothing if the table lacks the column.</summary>
    public void Set(string[] row, string column, string value) => Set(row, Column(column), value);

    public void Set(string[] row, int column, string value)
    {
        if (column >= 0 && !CifTable.Unquoted(row[column]).SequenceEqual(value))
        {
            row[column] = Quoted(value);
            IsChanged = true;
        }
    }

    /// <summary>Adds a row that has the given values, and otherwise those of <paramref name="model"/> or none.</summary>
    public string[] Add(string[]? model, params (string Column, string Value)[] values)
    {
        string[] row = model is null ? [.. Columns.Select(_ => Unknown)] : [.. model];
        Array.ForEach(values, each => Set(row, each.Column, each.Value));
        Rows.Add(row);
        IsChanged = true;
        return row;
    }

    public void Remove(Predicate<string[]> isGone) => IsChanged |= Rows.RemoveAll(isGone) > 0;

    /// <summary>The next value for a column of ids, after a prefix such as <c>disulf</c>.</summary>
    public string NextId(string column, string prefix = "")
    {
        int Serial(string id) => id.StartsWith(prefix, StringComparison.Ordinal)
            && int.TryParse(id.AsSpan(prefix.Length), CultureInfo.InvariantCulture, out int number) ? number : 0;

        return prefix + Number(Rows.Select(row => Serial(Get(row, column))).DefaultIfEmpty().Max() + 1);
    }

    /// <summary>Writes nothing for a table without rows, and no line break at the end.</summary>
    public void Write(TextWriter writer)
    {
        bool isLoop = _isLoop || Rows.Count > 1;
        if (isLoop && Rows.Count > 0)
        {
            WriteLoopHead(writer, Category, Columns);
        }

        foreach (string[] row in Rows)
        {
            bool startsLine = true;
            for (int column = 0; column < row.Length; column++)
            {
                if (!isLoop)
                {
                    writer.Write($"{(column == 0 ? "" : "\n")}_{Category}.{Columns[column]}");
                    startsLine = false;
                }

                WriteValue(writer, row[column], ref startsLine);
            }
        }
    }
}
