using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>Turns a comparison of eight lanes into a list of indices, without a branch.</summary>
internal static class Lanes
{
    /// <summary>For each 8-bit mask, the numbers of its set bits, lowest first.</summary>
    private static readonly int[] SetBits = ListSetBits();

    /// <summary>The numbers of the set lanes, at the front of a vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<int> Of(uint mask) => Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(SetBits), (mask & 0xFF) * 8);

    /// <summary>Writes <paramref name="first"/> + lane for each set lane, and returns their count. Eight entries are overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static unsafe int Append(uint mask, int first, int* destination)
    {
        (Of(mask) + Vector256.Create(first)).Store(destination);
        return BitOperations.PopCount(mask);
    }

    // Plain enough for the native compiler to run at build time, which spares the kernels a check for initialisation.
    private static int[] ListSetBits()
    {
        int[] lanes = new int[256 * 8];
        for (int mask = 0; mask < 256; mask++)
        {
            for (int lane = 0, next = mask * 8; lane < 8; lane++)
            {
                if (((mask >> lane) & 1) != 0)
                {
                    lanes[next++] = lane;
                }
            }
        }

        return lanes;
    }
}
