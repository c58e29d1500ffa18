using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Solver.Kernels;

/// <summary>Reductions across the lanes of one vector.</summary>
internal static class Lanes
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Least(Vector<double> lanes)
    {
        if (Vector<double>.Count == 4)
        {
            Vector128<double> two = Vector128.MinNative(lanes.AsVector256().GetLower(), lanes.AsVector256().GetUpper());
            return double.MinNative(two[0], two[1]);
        }

        double least = lanes[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            least = double.MinNative(least, lanes[lane]);
        }

        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Greatest(Vector<double> lanes) => -Least(-lanes);
}
