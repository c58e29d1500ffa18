using System.Buffers;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>The multipliers t of a triangle, one for each two groups on each of its sides.</summary>
/// <remarks>Each side's link gains t, and the triangle's own term is −(t_ij + t_ik + t_jk). So no assignment's total changes.</remarks>
internal sealed record Triangle(Corners Corners, GroupTable IJ, GroupTable IK, GroupTable JK)
{
    /// <summary>Far more than the share of the largest t by which a few sums of them in double precision can err.</summary>
    private const double RoundingAllowance = 1.0 / (1L << 48);

    /// <summary>The work of an update, in entries of a pairwise pass. A product does about four for the price of one.</summary>
    public long Work => (3L * IJ.Rows * IJ.Columns * IK.Columns / 4) + Entries + Subproblem.LinkOverhead;

    private int Entries => (IJ.Rows * IJ.Columns) + (IK.Rows * IK.Columns) + (JK.Rows * JK.Columns);

    public static long BytesOf(Corners at, Grouping[] groupings)
    {
        long i = groupings[at.I].Padded;
        long j = groupings[at.J].Padded;
        long k = groupings[at.K].Padded;
        return sizeof(float) * ((i * j) + (i * k) + (j * k));
    }

    /// <summary>Uninitialised.</summary>
    public static Triangle Take(Corners at, Grouping[] groupings, TableStack tables) => new(
        at,
        GroupTable.Take(groupings[at.I].Padded, groupings[at.J].Padded, tables),
        GroupTable.Take(groupings[at.I].Padded, groupings[at.K].Padded, tables),
        GroupTable.Take(groupings[at.J].Padded, groupings[at.K].Padded, tables));

    public void Clear()
    {
        IJ.Values.Clear();
        IK.Values.Clear();
        JK.Values.Clear();
    }

    public void Inherit(Triangle earlier, Grouping[] groupings)
    {
        IJ.Inherit(earlier.IJ, groupings[Corners.I], groupings[Corners.J]);
        IK.Inherit(earlier.IK, groupings[Corners.I], groupings[Corners.K]);
        JK.Inherit(earlier.JK, groupings[Corners.J], groupings[Corners.K]);
    }

    /// <summary>A lower bound on its own term that holds for any t, however those were rounded.</summary>
    public double LeastTerm(Grouping[] groupings)
    {
        int columns = IK.Columns;
        int rows = groupings[Corners.J].Count;
        double[] room = ArrayPool<double>.Shared.Rent(((rows + 1) * columns) + rows);
        Span<double> negatedJK = room.AsSpan(0, rows * columns);
        Span<double> rowIK = room.AsSpan(rows * columns, columns);
        Span<double> overK = room.AsSpan((rows + 1) * columns, rows);
        negatedJK.Clear();
        PaddedFloats.AddScaled(-1, JK.Values[..negatedJK.Length], negatedJK);
        double least = double.PositiveInfinity;
        for (int a = 0; a < groupings[Corners.I].Count; a++)
        {
            rowIK.Clear();
            PaddedFloats.AddScaled(1, IK.Row(a), rowIK);
            MinPlus.AlongRows<double>(negatedJK, rowIK, overK);
            ReadOnlySpan<float> rowIJ = IJ.Row(a);
            for (int b = 0; b < overK.Length; b++)
            {
                least = double.MinNative(least, overK[b] - rowIJ[b]);
            }
        }

        ArrayPool<double>.Shared.Return(room);
        double largest = PaddedFloats.LargestMagnitude(IJ.Values);
        largest += PaddedFloats.LargestMagnitude(IK.Values);
        largest += PaddedFloats.LargestMagnitude(JK.Values);
        return least - (RoundingAllowance * largest);
    }
}
