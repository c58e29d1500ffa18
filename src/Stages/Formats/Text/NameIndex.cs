using System.Runtime.InteropServices;

namespace SidechainLR.Stages.Formats.Text;

/// <summary>Numbers names in order of arrival without making strings. A name is unique within its owner.</summary>
internal sealed class NameIndex
{
    private readonly List<byte> _bytes = [];
    private readonly List<(int Start, int Length, int Owner, uint Hash)> _names = [];

    // Open addressing, at most half full; a slot holds a name's number plus one.
    private int[] _slots = new int[64];

    public int Count => _names.Count;

    /// <summary>About how much memory the names take.</summary>
    public long Bytes => _bytes.Capacity + (16L * _names.Capacity) + (4L * _slots.Length);

    public ReadOnlySpan<byte> this[int number] => CollectionsMarshal.AsSpan(_bytes).Slice(_names[number].Start, _names[number].Length);

    public int OwnerOf(int number) => _names[number].Owner;

    /// <summary>The name's number, or -1.</summary>
    public int Find(int owner, ReadOnlySpan<byte> name) => _slots[SlotOf(owner, name, Hash(owner, name))] - 1;

    /// <summary>The name's number. A new name gets the next one.</summary>
    public int Intern(int owner, ReadOnlySpan<byte> name)
    {
        uint hash = Hash(owner, name);
        int slot = SlotOf(owner, name, hash);
        if (_slots[slot] != 0)
        {
            return _slots[slot] - 1;
        }

        _names.Add((_bytes.Count, name.Length, owner, hash));
        _bytes.AddRange(name);
        _slots[slot] = Count;
        if (2 * Count > _slots.Length)
        {
            Grow();
        }

        return Count - 1;
    }

    // FNV-1a, with the high bits folded in because the low ones choose the slot.
    private static uint Hash(int owner, ReadOnlySpan<byte> name)
    {
        uint hash = (uint)(owner + 2) * 2654435761;
        foreach (byte next in name)
        {
            hash = (hash ^ next) * 16777619;
        }

        return hash ^ (hash >> 15);
    }

    private int SlotOf(int owner, ReadOnlySpan<byte> name, uint hash)
    {
        for (int slot = (int)hash & (_slots.Length - 1); ; slot = (slot + 1) & (_slots.Length - 1))
        {
            int number = _slots[slot] - 1;
            if (number < 0 || (_names[number].Hash == hash && _names[number].Owner == owner && this[number].SequenceEqual(name)))
            {
                return slot;
            }
        }
    }

    private void Grow()
    {
        _slots = new int[4 * _slots.Length];
        for (int number = 0; number < Count; number++)
        {
            _slots[SlotOf(_names[number].Owner, this[number], _names[number].Hash)] = number + 1;
        }
    }
}
