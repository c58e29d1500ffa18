using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Formats.Text;

/// <summary>The kernel that turns weights into energies: p becomes −ln p, and 0 becomes +∞.</summary>
/// <remarks>Every weight takes the same vector path, so its energy does not depend on where a block or a table ends.</remarks>
internal static unsafe class NegativeLog
{
    public static double Of(double weight) => Of(Vector256.Create(weight)).ToScalar();

    public static void InPlace(double* weights, long count)
    {
        for (; count >= 4; weights += 4, count -= 4)
        {
            Of(Vector256.Load(weights)).Store(weights);
        }

        if (count > 0)
        {
            long middle = count / 2;
            Vector256<double> energies = Of(Vector256.Create(weights[0], weights[middle], weights[count - 1], 1));
            (weights[0], weights[middle], weights[count - 1]) = (energies[0], energies[1], energies[2]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Of(Vector256<double> weights) => Vector256<double>.Zero - Vector256.Log(weights);
}
