using SidechainLR.Stages.Formats.Text;

namespace SidechainLR.Stages.Formats.Readers;

/// <summary>Finds a table's layout from its first lines, or finds that the file is something else.</summary>
/// <remarks>
/// A header that names the columns decides. Otherwise the delimiter under which most lines look like rows does, and the
/// columns are in the usual order. Only lines that look nothing like a row are passed over as a title.
/// </remarks>
internal sealed class TableSniffer
{
    private const int MostTitleLines = 20;
    private const int SampleLines = 40;

    private readonly TextSource _source;
    private readonly List<(int Start, int End)> _lines = [];
    private readonly TableRow _row = new();

    private TableSniffer(TextSource source)
    {
        _source = source;
        foreach (Range range in source.Block.Text.SplitAny("\r\n"u8))
        {
            if (source.Block.Text[range].Trim(" \t,;\"\u001A"u8).Length > 0)
            {
                _lines.Add((TextBlock.Start + range.Start.Value, TextBlock.Start + range.End.Value));
            }

            if (_lines.Count > 1000)
            {
                break;
            }
        }
    }

    private static ReadOnlySpan<byte> Delimiters => "\t;,| "u8;

    public static TableLayout Sniff(TextSource source)
    {
        var sniffer = new TableSniffer(source);
        return sniffer.ByHeader() ?? sniffer.ByRows();
    }

    private TableLayout? ByHeader()
    {
        for (int line = 0; line < _lines.Count && (line < MostTitleLines || IsComment(line - 1)); line++)
        {
            foreach (byte delimiter in Delimiters)
            {
                if (!Split(line, delimiter))
                {
                    continue;
                }

                if (!IsComment(line) && RowColumns(delimiter) > 0 && delimiter != TableRow.Blanks)
                {
                    return null;
                }

                if (_row.Used >= 5 && !TableLayout.IsNumber(_row[_row.Used - 1]) && new TableHeader(_row).Layout(delimiter) is { } layout)
                {
                    return Below(line, layout);
                }
            }
        }

        return null;
    }

    private TableLayout? Below(int header, TableLayout layout)
    {
        int first = header + 1;
        while (first < _lines.Count && IsComment(first))
        {
            first++;
        }

        // A comment or a README may describe the columns in words.
        bool fits = first < _lines.Count && Split(first, layout.Delimiter) && _row.Count >= 3;
        if (header > 0 && CountRows(layout, first) == 0 && (!fits || layout.Delimiter == TableRow.Blanks || !IsComment(header - 1)) && !MostHaveColumns(layout, first))
        {
            return null;
        }

        // Rows above the header would be lost as a title.
        for (int line = 0; line < header; line++)
        {
            if (!IsComment(line) && Split(line, layout.Delimiter) && RowColumns(layout.Delimiter) == layout.Columns && (layout.Delimiter != TableRow.Blanks || LooksLikeData(layout)))
            {
                return null;
            }
        }

        fits = fits && Split(first, layout.Delimiter);
        bool rowNames = fits && (_row.Used == layout.Columns + 1 || (layout.AllowsShortRows && _row.Used == layout.Columns - 1))
            && DecimalText.TryParseInteger(_row[0], out long number) && number is 0 or 1 && NextRowStartsWith(first, layout.Delimiter, number + 1);
        return (rowNames ? layout.WithRowNames() : layout) with { Start = _lines[header].End, Header = Line(header).ToArray() };
    }

    private bool NextRowStartsWith(int line, byte delimiter, long number) =>
        line + 1 == _lines.Count || (Split(line + 1, delimiter) && DecimalText.TryParseInteger(_row[0], out long next) && next == number);

    private bool MostHaveColumns(TableLayout layout, int first) =>
        layout.Delimiter != TableRow.Blanks && 2 * Sample(first).Count(line => Split(line, layout.Delimiter) && _row.Count == layout.Columns) > Sample(first).Count();

    private int CountRows(TableLayout layout, int first) =>
        Sample(first).Count(line => Split(line, layout.Delimiter) && _row.Count <= layout.Columns + 1
            && (TableLayout.IsNumber(_row[layout.Energy]) || (_row.Count > layout.Columns && TableLayout.IsNumber(_row[layout.Energy + 1]))
                || (layout.AllowsShortRows && TableLayout.IsNumber(_row[_row.Count - 1]))));

    private TableLayout ByRows()
    {
        (TableLayout? best, int bestRows) = (null, 0);
        foreach (byte delimiter in Delimiters)
        {
            if (CommonestLayout(delimiter) is { } layout && Sample(0).Count(line => IsRow(line, layout)) is var rows && rows > bestRows)
            {
                (best, bestRows) = (layout, rows);
            }
        }

        int first = best is null ? -1 : Sample(0).First(line => IsRow(line, best) || LooksLikeData(best));
        if (best is null || first > MostTitleLines + Enumerable.Range(0, first).Count(IsComment) || 2 * bestRows < Sample(first).Count()
            || (best.Delimiter == TableRow.Blanks && bestRows < Sample(0).Count() - bestRows))
        {
            throw NoTable();
        }

        // pandas names its columns 0 to 4 if they have no names.
        first += Line(first)[1..].SequenceEqual([(byte)'0', best.Delimiter, (byte)'1', best.Delimiter, (byte)'2', best.Delimiter, (byte)'3', best.Delimiter, (byte)'4'])
            && Line(first)[0] == best.Delimiter && best.Delimiter != TableRow.Blanks && first + 1 < _lines.Count ? 1 : 0;
        bool hasHeader = first > 0 && !IsComment(first - 1) && Split(first - 1, best.Delimiter) && _row.Used >= 5;
        if (hasHeader && !new TableHeader(_row).NamesEnergy && !HasPairStructure(best, first))
        {
            throw NoTable();
        }

        return best with { Start = _lines[first].Start, Header = hasHeader ? Line(first - 1).ToArray() : [] };
    }

    private TableLayout? CommonestLayout(byte delimiter)
    {
        var votes = new Dictionary<int, int>();
        for (int line = 0, seen = 0; line < _lines.Count && seen < SampleLines; line++)
        {
            if (!IsComment(line) && Split(line, delimiter) && RowColumns(delimiter) is > 0 and var columns)
            {
                votes[columns] = votes.GetValueOrDefault(columns) + 1;
                seen++;
            }
            else if (line > 2 * SampleLines && !IsComment(line) && !(delimiter == TableRow.Blanks && _row.Used is 3 or 4))
            {
                break;
            }
        }

        int commonest = votes.Count == 0 ? 0 : votes.MaxBy(vote => vote.Value).Key;
        return commonest == 0 ? null : TableLayout.InOrder(delimiter, commonest) with { RowNumbers = commonest - 6 };
    }

    // The number of columns if the current line is a whole row in the usual order, else 0.
    private int RowColumns(byte delimiter)
    {
        int used = _row.Used;
        bool plainStart = used == 5 || (used > 5 && (_row[used - 6].IsEmpty ? delimiter != TableRow.Blanks : DecimalText.TryParseInteger(_row[used - 6], out _)));
        for (int column = 0; column < used - 6; column++)
        {
            plainStart &= _row[column].IsEmpty;
        }

        return plainStart && !_row[used - 5].IsEmpty && (TableLayout.IsNumber(_row[used - 1]) || IsSelfRow(TableLayout.InOrder(delimiter, used))) ? used : 0;
    }

    private bool IsRow(int line, TableLayout layout) =>
        Split(line, layout.Delimiter)
        && (RowColumns(layout.Delimiter) == layout.Columns || (layout.AllowsShortRows && _row.Used == layout.Columns - 2 && TableLayout.IsNumber(_row[_row.Used - 1])));

    private bool IsSelfRow(TableLayout layout) =>
        TableLayout.IsAbsent(_row[layout.Position2], _row[layout.Rotamer2])
        || (_row[layout.Position1].SequenceEqual(_row[layout.Position2]) && _row[layout.Rotamer1].SequenceEqual(_row[layout.Rotamer2]));

    // A damaged row is no title: it is mostly numbers, or starts with a position that the rows below use.
    private bool LooksLikeData(TableLayout layout)
    {
        int numbers = Enumerable.Range(0, _row.Used).Count(column => TableLayout.IsNumber(_row[column]));
        if (_row.Used < 2 || 2 * numbers > _row.Used)
        {
            return _row.Used >= 2;
        }

        var other = new TableRow();
        byte[] position = _row[layout.Position1].ToArray();
        return position.Length > 0 && _lines.Exists(line =>
            other.Split(_source.Block.Bytes, line.Start, line.End, layout.Delimiter) && other.Used == layout.Columns && TableLayout.IsNumber(other[layout.Energy])
            && (other[layout.Position1].SequenceEqual(position) || other[layout.Position2].SequenceEqual(position)));
    }

    // Unlike other tables of five columns, an energy table has self energies, or rows in turn on the same positions.
    private bool HasPairStructure(TableLayout layout, int first)
    {
        string previous = "";
        for (int line = first; line < _lines.Count; line++)
        {
            if (IsRow(line, layout))
            {
                string positions = Names.Decode(_row[layout.Position1]) + "\n" + Names.Decode(_row[layout.Position2]);
                if (_row.Used < layout.Columns || IsSelfRow(layout) || positions == previous)
                {
                    return true;
                }

                previous = positions;
            }
        }

        return false;
    }

    private InputException NoTable()
    {
        const string Columns = "position1, rotamer1, position2, rotamer2 and energy";
        foreach (byte delimiter in Delimiters)
        {
            int line = Sample(0).Take(delimiter == TableRow.Blanks ? 1 : 3).FirstOrDefault(line => Split(line, delimiter) && new TableHeader(_row).NamesPairs, -1);
            if (line >= 0 && (delimiter != TableRow.Blanks || _row.Used <= 6))
            {
                return _source.FaultAt(_lines[line].Start, $"the header must name each of {Columns} once, and rows must follow it");
            }
        }

        long place = _source.LineAt(_lines.Count > 0 ? _lines[0].Start : TextBlock.Start);
        return new InputException(_source.FileName, place, $"not an energy table: expected rows of {Columns}") { IsForeign = true };
    }

    private IEnumerable<int> Sample(int first) => Enumerable.Range(first, _lines.Count - first).Where(line => !IsComment(line)).Take(SampleLines);

    private ReadOnlySpan<byte> Line(int line) => _source.Block.Bytes.AsSpan(_lines[line].Start.._lines[line].End);

    private bool IsComment(int line) => Line(line).TrimStart(" \t"u8) is [(byte)'#', ..];

    // numpy writes a header as a comment.
    private bool Split(int line, byte delimiter) =>
        _row.Split(_source.Block.Bytes, _lines[line].Start + (IsComment(line) ? Line(line).IndexOf((byte)'#') + 1 : 0), _lines[line].End, delimiter);
}
