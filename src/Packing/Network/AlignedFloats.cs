using System.Runtime.InteropServices;

namespace SidechainLR.Packing.Network;

/// <summary>Zeroed numbers that start on a cache line. A vector load across two lines costs twice as much.</summary>
internal sealed class AlignedFloats
{
    private const int LineBytes = 64;

    private readonly float[] _pinned;
    private readonly int _start;

    public AlignedFloats(int length)
    {
        Length = length;
        _pinned = GC.AllocateArray<float>(length + (LineBytes / sizeof(float)), pinned: true);
        _start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(_pinned, 0) & (LineBytes - 1)) / sizeof(float);
    }

    public int Length { get; }

    public Span<float> Span => _pinned.AsSpan(_start, Length);
}
