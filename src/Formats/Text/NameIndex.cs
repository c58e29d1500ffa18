using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Formats.Text;

/// <summary>Numbers names in order of arrival without making strings. A name is unique within its owner.</summary>
internal sealed class NameIndex
{
    private readonly List<byte> _bytes = [];
    private readonly List<(int Start, int Length, int Owner, ulong Hash)> _names = [];

    // Open addressing, at most half full; a slot holds a name's number plus one.
    private int[] _slots = new int[64];

    public int Count => _names.Count;

    public ReadOnlySpan<byte> this[int number] => CollectionsMarshal.AsSpan(_bytes).Slice(_names[number].Start, _names[number].Length);

    public int OwnerOf(int number) => _names[number].Owner;

    /// <summary>The name's number, or -1.</summary>
    public int Find(int owner, ReadOnlySpan<byte> name) => _slots[SlotOf(owner, name, Hash(name))] - 1;

    /// <summary>The name's number. A new name gets the next one.</summary>
    public int Intern(int owner, ReadOnlySpan<byte> name)
    {
        ulong hash = Hash(name);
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

    private static bool IsOwnHash(ReadOnlySpan<byte> name) => name.Length < sizeof(ulong);

    // A short name is its length followed by its bytes, which no other name shares. A longer one is FNV-1 with the top bit set.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Hash(ReadOnlySpan<byte> name)
    {
        ulong hash = (ulong)name.Length;
        ulong factor = IsOwnHash(name) ? 256UL : 0x100_0000_01B3;
        foreach (byte next in name)
        {
            hash = (hash * factor) ^ next;
        }

        return IsOwnHash(name) ? hash : hash | (1UL << 63);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int SlotOf(int owner, ReadOnlySpan<byte> name, ulong hash)
    {
        ulong mixed = (hash ^ (hash >> 29) ^ ((ulong)owner << 33)) * 0x9E37_79B9_7F4A_7C15;
        int firstSlot = (int)(mixed >> (33 + BitOperations.LeadingZeroCount((uint)_slots.Length)));
        for (int slot = firstSlot; ; slot = (slot + 1) & (_slots.Length - 1))
        {
            int number = _slots[slot] - 1;
            if (number < 0
                || (_names[number].Hash == hash && _names[number].Owner == owner && (IsOwnHash(name) || this[number].SequenceEqual(name))))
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
