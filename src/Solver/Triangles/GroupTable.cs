using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>One float for each two groups of a link's positions, with a row for each group of the earlier one.</summary>
/// <remarks>
/// Both sides are <see cref="Grouping.Padded"/>. The padding repeats the last group, so kernels may treat it like the rest.
/// </remarks>
internal readonly record struct GroupTable(double[] Block, int Offset, int Rows, int Columns)
{
    public Span<float> Values
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, float>(Block.AsSpan(Offset, Rows * Columns / 2));
    }

    /// <summary>Uninitialised.</summary>
    public static GroupTable Take(int rows, int columns, TableStack tables)
    {
        (double[] block, int offset) = tables.Take(rows * columns / 2);
        return new GroupTable(block, offset, rows, columns);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<float> Row(int group) => Values.Slice(group * Columns, Columns);

    /// <summary>Gives each group the entries that its parent has in an earlier table.</summary>
    public void Inherit(GroupTable earlier, Grouping rows, Grouping columns) =>
        Gather.Reordered<float>(earlier.Values, earlier.Columns, rows.Parents, columns.Parents, Values);
}
