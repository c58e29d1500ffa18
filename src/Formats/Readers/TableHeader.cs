using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>What the names in a table's header say, whatever their order, case and punctuation.</summary>
internal sealed class TableHeader
{
    private static readonly string[] PositionWords = ["position", "pos", "residue", "res", "resi", "site", "variable", "var", "p"];
    private static readonly string[] RotamerWords = ["rotamer", "rot", "state", "conformer", "conf", "value", "val", "r"];
    private static readonly string[] EnergyWords = ["energy", "e", "cost", "score", "value"];
    private static readonly string[] ChainWords = ["chain", "chainid"];
    private static readonly string[] Ordinals = ["", "1", "2", "i", "j", "a", "b", "x", "y"];

    private readonly List<(string Name, int Column)> _positions = [];
    private readonly List<(string Name, int Column)> _rotamers = [];
    private readonly List<(int Rank, int Column)> _energies = [];
    private readonly string[] _titles;
    private readonly bool _namesChains;

    public TableHeader(TableRow row)
    {
        _titles = [.. Enumerable.Range(0, row.Used).Select(column => Names.Decode(row[column]))];
        for (int column = 0; column < row.Used; column++)
        {
            string name = Simplify(row[column]);
            NamesResults |= name is "target" or "resultid" or "status" or "rank" or "margin";
            _namesChains |= IsOneOf(ChainWords, name);
            int rank = Array.IndexOf(EnergyWords, name) is >= 0 and var exact ? exact
                : name.Contains("energ", StringComparison.Ordinal) || name == "total" ? 1
                : -1;
            if (rank >= 0)
            {
                _energies.Add((rank, column));
            }
            else if (IsOneOf(PositionWords, name))
            {
                _positions.Add((name, column));
            }
            else if (IsOneOf(RotamerWords, name))
            {
                _rotamers.Add((name, column));
            }
        }

        _energies.Sort();
    }

    /// <summary>Whether it was meant for an energy table, complete or not.</summary>
    public bool NamesPairs =>
        (_positions.Count > 0 && _rotamers.Count > 0 && _positions.Count + _rotamers.Count >= 3)
        || _positions.Exists(column => column.Name == "position1") || _rotamers.Exists(column => column.Name == "rotamer1");

    /// <summary>Whether it has a column of the store's views, as an exported list of answers does.</summary>
    public bool NamesResults { get; }

    /// <summary>Whether a field is a phrase, so that the line only talks about columns.</summary>
    public bool IsProse => Array.Exists(_titles, title => title.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length > 3);

    /// <summary>Why the columns of a <see cref="Layout"/> cannot be trusted, or null.</summary>
    public string? Objection =>
        _namesChains ? "a column of chains cannot be used; make the chain part of each position's name, as in A:12"
        : _energies is [var best, var next, ..] && best.Rank == next.Rank
            ? $"both '{_titles[best.Column]}' and '{_titles[next.Column]}' could be the energy; use the name 'energy' once, "
                + "for the one to minimise"
        : null;

    public bool NamesEnergy => _energies.Exists(column => column.Rank <= 1);

    /// <summary>The layout, if the header names the five columns.</summary>
    public TableLayout? Layout(byte delimiter)
    {
        if (_positions.Count != 2 || _rotamers.Count != 2 || _energies.Count == 0)
        {
            return null;
        }

        int position = string.CompareOrdinal(_positions[0].Name, _positions[1].Name) <= 0 ? 0 : 1;
        int rotamer = string.CompareOrdinal(_rotamers[0].Name, _rotamers[1].Name) <= 0 ? 0 : 1;
        return new TableLayout(
            delimiter, _positions[position].Column, _rotamers[rotamer].Column, _positions[1 - position].Column,
            _rotamers[1 - rotamer].Column, _energies[0].Column, _titles.Length);
    }

    /// <summary>A warning about the named columns that a layout leaves out, row numbers aside; null if there are none.</summary>
    public string? Ignored(TableLayout layout)
    {
        int[] used = [layout.Position1, layout.Rotamer1, layout.Position2, layout.Rotamer2, layout.Energy];
        string[] ignored =
            [.. _titles.Where((title, column) => column > 0 && title.Length > 0 && !used.Contains(column)).Select(title => $"'{title}'")];
        return ignored.Length == 0
            ? null
            : $"The energy is read from the column '{_titles[layout.Energy]}'. Ignored: {string.Join(", ", ignored)}.";
    }

    private static string Simplify(ReadOnlySpan<byte> field)
    {
        string name = string.Concat(Names.Decode(field).Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();
        return name.StartsWith("first", StringComparison.Ordinal) ? name[5..] + "1"
            : name.StartsWith("second", StringComparison.Ordinal) ? name[6..] + "2"
            : name;
    }

    private static bool IsOneOf(string[] words, string name) =>
        Array.Exists(words, word => name.StartsWith(word, StringComparison.Ordinal) && Ordinals.Contains(name[word.Length..]));
}
