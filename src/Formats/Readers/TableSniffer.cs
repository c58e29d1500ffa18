using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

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

                if (_row.Used >= 5 && !TableLayout.IsNumber(_row[_row.Used - 1]) && new TableHeader(_row) is var header
                    && header.Layout(delimiter) is { } layout)
                {
                    TableLayout? found = Below(line, layout with { Warning = header.Ignored(layout) });
                    return found is not null && header.Objection is { } cause ? throw _source.FaultAt(_lines[line].Start, cause) : found;
                }
            }
        }

        return null;
    }

    private TableLayout? Below(int header, TableLayout layout)
    {
        // A comment or a README may name the columns too, but no rows follow it.
        int[] sample = [.. Sample(header + 1)];
        bool couldBeSentence = header > 0 || layout is { Delimiter: TableRow.Blanks, Columns: > 6 };
        if (couldBeSentence && !sample.Any(line => Fits(line, layout)))
        {
            return null;
        }

        // Rows above the header would be lost as a title.
        if (Sample(0).TakeWhile(line => line < header).Any(line => IsRow(line, layout) && LooksLikeData(layout)))
        {
            return null;
        }

        TableLayout whole = HasRowNames(sample, layout) ? layout.WithRowNames() : layout;
        return whole with { Start = _lines[header].End, Header = Line(header).ToArray() };
    }

    private bool Fits(int line, TableLayout layout) =>
        Split(line, layout.Delimiter) && _row.Count <= layout.Columns + 1
        && (layout.Delimiter != TableRow.Blanks
            ? _row.Count > layout.Energy
            : TableLayout.IsNumber(_row[layout.Energy]) || TableLayout.IsNumber(_row[_row.Count - 1]));

    // R starts each row with its number, under no heading. Between commas a decimal comma would look alike, but for R's quotes.
    private bool HasRowNames(int[] sample, TableLayout layout) =>
        sample.Length > 0 && sample.All(line =>
            Split(line, layout.Delimiter) && _row.Used == layout.Columns + 1 && DecimalText.TryParseInteger(_row[0], out _)
            && (layout.Delimiter != ',' || Line(line)[0] == '"'));

    private TableLayout ByRows()
    {
        TableLayout? best = null;
        int bestRows = 0;
        foreach (byte delimiter in Delimiters)
        {
            if (CommonestLayout(delimiter) is { } layout && Sample(0).Count(line => IsRow(line, layout)) is var rows && rows > bestRows)
            {
                (best, bestRows) = (layout, rows);
            }
        }

        if (best is null)
        {
            throw NoTable();
        }

        // Prose has the odd line of five words that ends in a number, so between blanks the title counts against the rows.
        int first = Sample(0).First(line => IsRow(line, best) || LooksLikeData(best));
        int titleLines = Sample(0).Count(line => line < first);
        if (titleLines > MostTitleLines || 2 * bestRows < Sample(best.Delimiter == TableRow.Blanks ? 0 : first).Count())
        {
            throw NoTable();
        }

        // pandas names columns 0 to 4 if they have no names.
        bool numberedColumns = Names.Decode(Line(first)) == ",0,1,2,3,4".Replace(',', (char)best.Delimiter)
            && best.Delimiter != TableRow.Blanks;
        first += numberedColumns && first + 1 < _lines.Count ? 1 : 0;
        TableHeader? header = first > 0 && !IsComment(first - 1) && Split(first - 1, best.Delimiter) && _row.Used >= 5
            ? new TableHeader(_row)
            : null;
        if (header is not null && (header.NamesResults || !(header.NamesEnergy || HasPairStructure(best, first))))
        {
            throw NoTable();
        }

        return best with { Start = _lines[first].Start, Header = header is null ? [] : Line(first - 1).ToArray() };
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
        bool plainStart = used == 5
            || (used > 5 && (_row[used - 6].IsEmpty ? delimiter != TableRow.Blanks : DecimalText.TryParseInteger(_row[used - 6], out _)));
        for (int column = 0; column < used - 6; column++)
        {
            plainStart &= _row[column].IsEmpty;
        }

        return plainStart && !_row[used - 5].IsEmpty
            && (TableLayout.IsNumber(_row[used - 1]) || IsSelfRow(TableLayout.InOrder(delimiter, used)))
            ? used
            : 0;
    }

    private bool IsRow(int line, TableLayout layout) =>
        Split(line, layout.Delimiter)
        && (RowColumns(layout.Delimiter) == layout.Columns
            || (layout.AllowsShortRows && _row.Used == layout.Columns - 2 && TableLayout.IsNumber(_row[_row.Used - 1])));

    private bool IsSelfRow(TableLayout layout) =>
        TableLayout.IsAbsent(_row[layout.Position2], _row[layout.Rotamer2])
        || (_row[layout.Position1].SequenceEqual(_row[layout.Position2]) && _row[layout.Rotamer1].SequenceEqual(_row[layout.Rotamer2]));

    // A damaged row is no title: it is mostly numbers, or starts with a position that the rows below use.
    private bool LooksLikeData(TableLayout layout)
    {
        int numbers = Enumerable.Range(0, _row.Used).Count(column => TableLayout.IsNumber(_row[column]));
        if (_row.Used < 2 || 2 * numbers > _row.Used)
        {
            return _row.Used > 1;
        }

        var other = new TableRow();
        byte[] position = _row[layout.Position1].ToArray();
        return position.Length > 0 && _lines.Exists(line =>
            other.Split(_source.Block.Bytes, line.Start, line.End, layout.Delimiter) && other.Used == layout.Columns
                && TableLayout.IsNumber(other[layout.Energy])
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
            int line = Sample(0).Take(delimiter == TableRow.Blanks ? 1 : 3).FirstOrDefault(line => IsMeantAsHeader(line, delimiter), -1);
            if (line >= 0 && Split(line, delimiter) && (delimiter != TableRow.Blanks || _row.Used <= 6))
            {
                return _source.FaultAt(_lines[line].Start, $"the header must name each of {Columns} once, and rows must follow it");
            }

            // Without a header, a self energy in the first line gives away a table that has lost its energies.
            if (delimiter != TableRow.Blanks && _lines.Count > 0 && Split(0, delimiter) && _row.Count == 5 && !_row[0].IsEmpty
                && !_row[1].IsEmpty
                && IsSelfRow(TableLayout.InOrder(delimiter, 5)) && !TableLayout.IsNumber(_row[4]))
            {
                return _source.FaultAt(_lines[0].Start, "the energy is missing or is not a number");
            }
        }

        long place = _source.LineAt(_lines.Count > 0 ? _lines[0].Start : TextBlock.Start);
        return new InputException(_source.FileName, place, $"not an energy table: expected rows of {Columns}") { IsForeign = true };
    }

    // A README or a log may name the columns too, but in a sentence, or between sentences.
    private bool IsMeantAsHeader(int line, byte delimiter) =>
        Split(line, delimiter) && new TableHeader(_row) is { NamesPairs: true, IsProse: false }
        && (line == 0 || Sample(line + 1).Take(1).All(next => Split(next, delimiter) && _row.Used > 2 && !new TableHeader(_row).IsProse));

    private IEnumerable<int> Sample(int first) =>
        Enumerable.Range(first, _lines.Count - first).Where(line => !IsComment(line)).Take(SampleLines);

    private ReadOnlySpan<byte> Line(int line) => _source.Block.Bytes.AsSpan(_lines[line].Start.._lines[line].End);

    private bool IsComment(int line) => Line(line).TrimStart(" \t"u8) is [(byte)'#', ..];

    // numpy writes a header as a comment.
    private bool Split(int line, byte delimiter) =>
        _row.Split(
            _source.Block.Bytes,
            _lines[line].Start + (IsComment(line) ? Line(line).IndexOf((byte)'#') + 1 : 0),
            _lines[line].End,
            delimiter);
}
