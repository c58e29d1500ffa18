using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>A product whose left factor is mostly zeros, as after a rectifier, where a tenth to a third of the units are active.</summary>
/// <remarks>The zeros are skipped, and the rest is summed in the order of <see cref="Dense"/>, so the results are the same.</remarks>
internal static unsafe class Sparse
{
    private const int Eight = 8;

    /// <summary>Columns go in groups of four vectors. Three groups fill the registers.</summary>
    private const int Group = 4 * Eight;

    private static readonly int[] InOrder = [.. Enumerable.Range(0, RotamerNetwork.MostRows)];

    /// <summary>y += x · weights, for the first <paramref name="rows"/> of x and y. Inputs come in eights, and columns in 32s.</summary>
    public static void MultiplyAdd(ReadOnlySpan<float> x, int rows, ReadOnlySpan<float> weights, int columns, Span<float> y) =>
        MultiplyAdd(x, InOrder.AsSpan(0, rows), weights, columns, y);

    /// <summary>The same, where <paramref name="picked"/> names the row of x for each row of y.</summary>
    [SkipLocalsInit]
    public static void MultiplyAdd(ReadOnlySpan<float> x, ReadOnlySpan<int> picked, ReadOnlySpan<float> weights, int columns, Span<float> y)
    {
        int inputs = weights.Length / columns;
        ArgumentOutOfRangeException.ThrowIfNotEqual((inputs % Eight) + (columns % Group), 0);
        ulong* active = stackalloc ulong[(inputs / Lanes.PerMask) + 1];
        for (int row = 0; row < picked.Length; row++)
        {
            fixed (float* values = x.Slice(picked[row] * inputs, inputs), ws = weights, sums = y.Slice(row * columns, columns))
            {
                ulong* end = MarkActive(values, inputs, active);
                for (int column = 0; column < columns;)
                {
                    int groups = (columns - column) / Group;
                    column += groups % 3 == 0 ? Add<ThreeGroups>(values, active, end, ws + column, columns, sums + column)
                        : groups > 1 ? Add<TwoGroups>(values, active, end, ws + column, columns, sums + column)
                        : Add<OneGroup>(values, active, end, ws + column, columns, sums + column);
                }
            }
        }
    }

    /// <summary>Sets a bit for each entry that is not zero, and returns the end of the masks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong* MarkActive(float* values, int inputs, ulong* masks)
    {
        for (int first = 0; first < inputs; first += Lanes.PerMask)
        {
            ulong zeros = ulong.MaxValue;
            for (nint i = Math.Min(first + Lanes.PerMask, inputs) - Eight; i >= first; i -= Eight)
            {
                zeros = (zeros << Eight) | Vector256.Equals(Vector256.Load(values + i), Vector256<float>.Zero).ExtractMostSignificantBits();
            }

            *masks++ = ~zeros;
        }

        return masks;
    }

    /// <summary>Returns the number of columns that it has done.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Add<TWidth>(float* values, ulong* masks, ulong* end, float* weights, nint columns, float* y)
        where TWidth : struct
    {
        Sums first = Sums.At(y);
        Sums second = typeof(TWidth) != typeof(OneGroup) ? Sums.At(y + Group) : default;
        Sums third = typeof(TWidth) == typeof(ThreeGroups) ? Sums.At(y + (2 * Group)) : default;
        for (; masks < end; masks++, values += Lanes.PerMask, weights += Lanes.PerMask * columns)
        {
            for (ulong active = *masks; active != 0; active &= active - 1)
            {
                nint input = (nint)ulong.TrailingZeroCount(active);
                Vector256<float> factor = Vector256.Create(values[input]);
                float* row = weights + (input * columns);
                first.Add(factor, row);
                if (typeof(TWidth) != typeof(OneGroup))
                {
                    second.Add(factor, row + Group);
                }

                if (typeof(TWidth) == typeof(ThreeGroups))
                {
                    third.Add(factor, row + (2 * Group));
                }
            }
        }

        first.Store(y);
        if (typeof(TWidth) == typeof(OneGroup))
        {
            return Group;
        }

        second.Store(y + Group);
        if (typeof(TWidth) == typeof(TwoGroups))
        {
            return 2 * Group;
        }

        third.Store(y + (2 * Group));
        return 3 * Group;
    }

    /// <summary>One group of columns, in registers.</summary>
    /// <remarks>Not two of <see cref="Pair256"/>: those load each weight apart, which doubles the instructions of the loop.</remarks>
    private struct Sums
    {
        private Vector256<float> _a, _b, _c, _d;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Sums At(float* y) => new()
        {
            _a = Vector256.Load(y),
            _b = Vector256.Load(y + Eight),
            _c = Vector256.Load(y + (2 * Eight)),
            _d = Vector256.Load(y + (3 * Eight)),
        };

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(Vector256<float> factor, float* row)
        {
            _a = Vector256.FusedMultiplyAdd(factor, Vector256.Load(row), _a);
            _b = Vector256.FusedMultiplyAdd(factor, Vector256.Load(row + Eight), _b);
            _c = Vector256.FusedMultiplyAdd(factor, Vector256.Load(row + (2 * Eight)), _c);
            _d = Vector256.FusedMultiplyAdd(factor, Vector256.Load(row + (3 * Eight)), _d);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void Store(float* y)
        {
            _a.Store(y);
            _b.Store(y + Eight);
            _c.Store(y + (2 * Eight));
            _d.Store(y + (3 * Eight));
        }
    }

    private struct OneGroup;

    private struct TwoGroups;

    private struct ThreeGroups;
}
