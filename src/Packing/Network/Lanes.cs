using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>For picking the lanes that passed a comparison.</summary>
internal static class Lanes
{
    /// <summary>The comparisons that a mask of type <see cref="ulong"/> holds.</summary>
    public const int PerMask = 64;

    /// <summary>For each 8-bit mask, the numbers of its set bits, lowest first.</summary>
    /// <remarks>Read it outside a kernel's loop: in the native build each read checks for initialisation, and spills registers.</remarks>
    public static readonly Vector256<int>[] SetBits = [.. Enumerable.Range(0, byte.MaxValue + 1).Select(ListSetBits)];

    private static Vector256<int> ListSetBits(int mask)
    {
        IEnumerable<int> lanes = Enumerable.Range(0, Vector256<int>.Count);
        return Vector256.Create([.. lanes.Where(lane => ((mask >> lane) & 1) != 0), .. lanes]);
    }
}
