using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Stages.Structures;

/// <summary>Turns a comparison of eight lanes into a list of indices, without a branch.</summary>
internal static class Lanes
{
    /// <summary>For each 8-bit mask, the numbers of its set bits, lowest first.</summary>
    private static readonly Vector256<int>[] SetBits = [.. Enumerable.Range(0, 256).Select(BitsOf)];

    /// <summary>Writes <paramref name="first"/> + lane for each set lane, and returns their count. Eight entries are overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe int Append(uint mask, int first, int* destination)
    {
        (SetBits[mask] + Vector256.Create(first)).Store(destination);
        return BitOperations.PopCount(mask);
    }

    private static Vector256<int> BitsOf(int mask)
    {
        Span<int> lanes = stackalloc int[8];
        for (int count = 0; mask != 0; mask &= mask - 1)
        {
            lanes[count++] = BitOperations.TrailingZeroCount(mask);
        }

        return Vector256.Create<int>(lanes);
    }
}
