using System.Runtime.InteropServices;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>The positions and rotamers that a table mentions, numbered in order of appearance, and their final order.</summary>
internal sealed class TableRotamers
{
    private readonly NameIndex _positions = new();

    // The owner of a rotamer is its position.
    private readonly NameIndex _rotamers = new();
    private int[] _positionOrder = [];
    private List<int>[] _rotamerOrder = [];

    public int Count => _rotamers.Count;

    public int Position(ReadOnlySpan<byte> name) => _positions.Intern(0, name);

    public int Rotamer(int position, ReadOnlySpan<byte> name) => _rotamers.Intern(position, name);

    public string Describe(int rotamer) =>
        $"position {Names.Quote(_positions[_rotamers.OwnerOf(rotamer)])} rotamer {Names.Quote(_rotamers[rotamer])}";

    /// <summary>Fixes the order, adds the positions to the set, and returns the place of each rotamer.</summary>
    public (int Position, int Rotamer)[] Arrange(Draft draft)
    {
        _positionOrder = new int[_positions.Count];
        _rotamerOrder = new List<int>[_positions.Count];
        for (int position = 0; position < _positionOrder.Length; position++)
        {
            _positionOrder[position] = position;
            _rotamerOrder[position] = [];
        }

        for (int rotamer = 0; rotamer < Count; rotamer++)
        {
            _rotamerOrder[_rotamers.OwnerOf(rotamer)].Add(rotamer);
        }

        SortIfIntegers(_positionOrder, _positions);
        var places = new (int Position, int Rotamer)[Count];
        for (int position = 0; position < _positionOrder.Length; position++)
        {
            Span<int> rotamers = CollectionsMarshal.AsSpan(_rotamerOrder[_positionOrder[position]]);
            SortIfIntegers(rotamers, _rotamers);
            draft.AddPosition(rotamers.Length);
            for (int index = 0; index < rotamers.Length; index++)
            {
                places[rotamers[index]] = (position, index);
            }
        }

        return places;
    }

    public string PositionName(int position) => Names.Decode(_positions[_positionOrder[position]]);

    public string RotamerName(int position, int rotamer) => Names.Decode(_rotamers[_rotamerOrder[_positionOrder[position]][rotamer]]);

    private static void SortIfIntegers(Span<int> numbers, NameIndex names)
    {
        var keys = new (long Value, int Appearance)[numbers.Length];
        for (int index = 0; index < keys.Length; index++)
        {
            keys[index].Appearance = index;
            if (!DecimalText.TryParseInteger(names[numbers[index]], out keys[index].Value))
            {
                return;
            }
        }

        keys.AsSpan().Sort(numbers);
    }
}
