using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>The names of a CFN file's variables and values. Unnamed ones answer to <c>x0</c>… and <c>v0</c>….</summary>
internal sealed class CfnVariables
{
    private const int NoOwner = -1;

    private readonly NameIndex _variables = new();
    private readonly NameIndex _values = new();
    private readonly List<int> _positionOfName = [];

    // For each position, the numbers of its name and of its first value's name; -1 where there is none.
    private readonly List<(int Name, int FirstValue)> _positions = [];

    /// <summary>Starts the next position; false if its name, which may be empty, is taken.</summary>
    public bool TryAddVariable(ReadOnlySpan<byte> name)
    {
        int number = name.IsEmpty ? -1 : _variables.Intern(NoOwner, name);
        if (number == _positionOfName.Count)
        {
            _positionOfName.Add(_positions.Count);
        }
        else if (number >= 0)
        {
            return false;
        }

        _positions.Add((number, -1));
        return true;
    }

    /// <summary>Names the last position's next value; false if the name is taken.</summary>
    public bool TryAddValue(ReadOnlySpan<byte> name)
    {
        int next = _values.Count;
        if (_positions[^1].FirstValue < 0)
        {
            _positions[^1] = (_positions[^1].Name, next);
        }

        return _values.Intern(_positions.Count - 1, name) == next;
    }

    /// <summary>The position of a name, or -1.</summary>
    public int FindVariable(ReadOnlySpan<byte> name)
    {
        int number = _variables.Find(NoOwner, name);
        int position = number >= 0 ? _positionOfName[number] : DefaultName(name, 'x', _positions.Count);
        return number >= 0 || (position >= 0 && _positions[position].Name < 0) ? position : -1;
    }

    /// <summary>The rotamer of a name, or -1.</summary>
    public int FindValue(int position, int size, ReadOnlySpan<byte> name)
    {
        int first = _positions[position].FirstValue;
        return first < 0 ? DefaultName(name, 'v', size) : Math.Max(-1, _values.Find(position, name) - first);
    }

    public string PositionName(int position) =>
        _positions[position].Name is >= 0 and var name ? Names.Decode(_variables[name]) : $"x{position}";

    public string RotamerName(int position, int rotamer) =>
        _positions[position].FirstValue is >= 0 and var first ? Names.Decode(_values[first + rotamer]) : $"{rotamer}";

    private static int DefaultName(ReadOnlySpan<byte> name, char letter, int count) =>
        name[0] == letter && DecimalText.TryParseInteger(name[1..], out long index) && index >= 0 && index < count ? (int)index : -1;
}
