using System.Runtime.CompilerServices;

namespace SidechainLR.Solver.Model;

/// <summary>
/// The pair energies of two different positions, in either order. Entry (a, b), for rotamer a of
/// <see cref="First"/> and b of <see cref="Second"/>, is at <c>a * Columns + b</c>.
/// </summary>
internal readonly record struct PairTable(int First, int Second, int Rows, int Columns, double[] Storage, int Offset)
{
    public int Length => Rows * Columns;

    public Span<double> Values => Storage.AsSpan(Offset, Rows * Columns);

    public double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Storage[Offset + (row * Columns) + column];
    }

    public Span<double> Row(int row) => Storage.AsSpan(Offset + (row * Columns), Columns);
}
