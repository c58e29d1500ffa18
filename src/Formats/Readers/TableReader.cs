using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads a table with one energy to a row: CSV, TSV, or columns between blanks.</summary>
internal sealed class TableReader
{
    private readonly TextSource _source;
    private readonly Draft _draft;
    private readonly TableLayout _layout;
    private readonly TableNumbers _numbers;
    private readonly ListedEnergies _pairs;
    private readonly TableRow _row = new();
    private readonly TableRotamers _rotamers = new();

    // For each rotamer, its self energy and that line; until it has one, NaN and the line of its first mention.
    private readonly List<(double Energy, long Line)> _self = [];
    private long _line;
    private long? _firstCommentedRow;
    private bool _hasLongSelfRows;

    public TableReader(TextSource source, Draft draft)
    {
        _source = source;
        _draft = draft;
        _layout = TableSniffer.Sniff(source);
        _numbers = new TableNumbers(source.FileName, _layout.Delimiter);
        _pairs = new ListedEnergies(draft);
    }

    public NamedEnergySet Read()
    {
        ReadLines(_layout.Start);
        while (_source.Advance())
        {
            ReadLines(TextBlock.Start);
        }

        _numbers.CheckDecimalMark();
        CheckSelfEnergies();
        (int Position, int Rotamer)[] places = _rotamers.Arrange(_draft);
        for (int rotamer = 0; rotamer < places.Length; rotamer++)
        {
            _draft.SelfEnergies(places[rotamer].Position)[places[rotamer].Rotamer] = _self[rotamer].Energy;
        }

        if (_pairs.WriteTables(places, allowEqualRepeats: true, Conflict) is { } ignored)
        {
            _draft.Warnings.Add($"Energies between two rotamers of one position never count; the first is on line {ignored.Line}.");
        }

        if (_layout.Warning is { } columns)
        {
            _draft.Warnings.Add(columns);
        }

        if (_firstCommentedRow is { } commented)
        {
            _draft.Warnings.Add(
                $"Rows that start with # are comments, and were left out; the first is on line {commented}. Put such a name in quotes.");
        }

        return new NamedEnergySet(_draft.Build(), _rotamers.PositionName, _rotamers.RotamerName);
    }

    private void ReadLines(int start)
    {
        TextBlock block = _source.Block;
        _line = _source.LineAt(start);
        while (start < block.End)
        {
            // The block is followed by a line end, if it does not end with one.
            int end = start + block.Bytes.AsSpan(start).IndexOfAny((byte)'\r', (byte)'\n');
            if (end - start > InputLimits.TokenBytes)
            {
                throw Fault($"the line is longer than {InputLimits.TokenBytes:N0} bytes, the limit");
            }

            if (end > start)
            {
                ReadLine(block.Bytes, start, end);
            }

            _line += block.Bytes[end] == '\n' && block.Bytes[end - 1] == '\r' ? 0 : 1;
            start = end + 1;
        }
    }

    private void ReadLine(byte[] bytes, int start, int end)
    {
        bool whole = _row.Split(bytes, start, end, _layout.Delimiter);
        ReadOnlySpan<byte> line = bytes.AsSpan(start..end);
        if ((whole && _row.Used == 0) || line.SequenceEqual(_layout.Header))
        {
            return;
        }

        if (_row[0] is [(byte)'#', ..] && line.TrimStart(" \t"u8)[0] == '#')
        {
            bool looksLikeRow = _row[0] is [_, not (byte)' ', ..] && _row.Count == _layout.Columns
                && TableLayout.IsNumber(_row[_layout.Energy]);
            _firstCommentedRow ??= looksLikeRow ? _line : null;
            return;
        }

        if (_layout.Delimiter == '\t' && _row.Used != _layout.Columns && _row.Count != _layout.Columns && line.Contains((byte)' '))
        {
            // Someone typed blanks for tabs.
            whole = _row.Split(bytes, start, end, TableRow.Blanks);
        }

        if (!whole)
        {
            throw Fault("a quote is not closed, or text follows the closing quote");
        }

        if (_layout.RowNumbers >= 0 && !_row[_layout.RowNumbers].IsEmpty && !DecimalText.TryParseInteger(_row[_layout.RowNumbers], out _))
        {
            throw Fault($"expected a row number in the first column, found {Names.Quote(_row[_layout.RowNumbers])}");
        }

        if (_layout.AllowsShortRows && _row.Count == _layout.Columns - 2 && !_hasLongSelfRows)
        {
            AddSelf(Rotamer(_layout.Position1, _layout.Rotamer1), _numbers.Energy(_row[_row.Count - 1], _line));
        }
        else
        {
            ReadRow();
        }
    }

    private void ReadRow()
    {
        // Some programs leave out empty fields at the end of a line, but the energy is never one.
        if (_row.Used > _layout.Columns || _row.Count <= _layout.Energy
            || (_layout.Delimiter == TableRow.Blanks && _row.Count < _layout.Columns))
        {
            string hint = _row.Count < _layout.Columns ? "; the line may be cut short"
                : _layout.Delimiter == ',' ? "; decimal commas need quotes, or semicolons between fields"
                : "";
            throw Fault($"expected {_layout.Columns} fields, found {_row.Count}{hint}");
        }

        double energy = _numbers.Energy(_row[_layout.Energy], _line);
        int first = Rotamer(_layout.Position1, _layout.Rotamer1);
        int second = TableLayout.IsAbsent(_row[_layout.Position2], _row[_layout.Rotamer2])
            ? first
            : Rotamer(_layout.Position2, _layout.Rotamer2);
        if (first == second)
        {
            _hasLongSelfRows = true;
            AddSelf(first, energy);
        }
        else
        {
            _pairs.Add(new ListedEnergy(first, second, energy, _line));
        }
    }

    private int Rotamer(int positionColumn, int rotamerColumn)
    {
        ReadOnlySpan<byte> position = _row[positionColumn];
        ReadOnlySpan<byte> name = _row[rotamerColumn];
        int rotamer = _rotamers.Rotamer(_rotamers.Position(_numbers.Name(position)), _numbers.Name(name));
        if (rotamer == _self.Count)
        {
            AddRotamer(position, name);
        }

        return rotamer;
    }

    private void AddRotamer(ReadOnlySpan<byte> position, ReadOnlySpan<byte> name)
    {
        if (TableLayout.IsSummary(position))
        {
            throw Fault($"{Names.Quote(position)} looks like a row of totals; delete the row, or rename the position");
        }

        if (position.IsEmpty || name.IsEmpty)
        {
            throw Fault(position.IsEmpty ? "the position is missing" : $"the rotamer of position {Names.Quote(position)} is missing");
        }

        _draft.Hold(128 + (2 * (position.Length + name.Length)));
        _self.Add(
            _self.Count < InputLimits.Rotamers
                ? (double.NaN, _line)
                : throw Fault($"the set is over the limit of {InputLimits.Rotamers:N0} rotamers"));
    }

    private void AddSelf(int rotamer, double energy)
    {
        (double earlier, long line) = _self[rotamer];
        if (double.IsNaN(earlier))
        {
            _self[rotamer] = (energy, _line);
        }
        else if (earlier != energy)
        {
            throw Fault($"lines {line} and {_line} give {_rotamers.Describe(rotamer)} different self energies, {earlier} and {energy}");
        }
    }

    private void CheckSelfEnergies()
    {
        if (_self.Count == 0)
        {
            throw _source.FaultAt(Math.Min(_layout.Start, _source.Block.End), "the table has a header but no rows");
        }

        int first = _self.FindIndex(self => double.IsNaN(self.Energy));
        if (first >= 0)
        {
            int missing = _self.FindAll(self => double.IsNaN(self.Energy)).Count;
            throw new InputException(_source.FileName, _self[first].Line,
                $"{_rotamers.Describe(first)} has no self energy ({missing} of {_self.Count} rotamers have none); "
                + "the file may be cut short");
        }
    }

    private InputException Conflict(ListedEnergy earlier, ListedEnergy later) => new(_source.FileName, later.Line,
        $"lines {earlier.Line} and {later.Line} give {_rotamers.Describe(later.First)} and {_rotamers.Describe(later.Second)} different "
        + $"pair energies, {earlier.Energy} and {later.Energy}");

    private InputException Fault(string cause) => new(_source.FileName, _line, cause);
}
