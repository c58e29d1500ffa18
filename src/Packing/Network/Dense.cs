using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>The dense layers' kernels. Matrices are row-major, and the columns of a result come in sixteens.</summary>
/// <remarks>
/// Each entry of a product is one chain of fused multiply-adds, in the order of the inputs, so every processor gives the
/// same bits. Where vectors are narrower than 512 bits, the runtime splits each operation. TensorPrimitives has no
/// product of matrices, and its dot product sums in an order that depends on the vectors' width.
/// </remarks>
internal static unsafe class Dense
{
    public const int Lanes = 16;

    // Six rows by two hardware vectors: twelve independent sums hide the latency of the multiply-add, and fit the registers.
    private const int TileRows = 6;

    // Keeps a row of zeros from being scaled without bound.
    private const float LeastMeanSquare = 0.01f;

    /// <summary>y += x · weights, for the first <paramref name="rows"/> of x and y.</summary>
    public static void MultiplyAdd(ReadOnlySpan<float> x, int rows, ReadOnlySpan<float> weights, int columns, Span<float> y)
    {
        int inputs = weights.Length / columns;
        Multiply(x[..(rows * inputs)], new Walk(rows, RowStep: inputs, inputs, InputStep: 1), weights, columns, y[..(rows * columns)]);
    }

    /// <summary>sums += xᵀ · y, over the first <paramref name="rows"/> of x and y.</summary>
    public static void AddOuterProducts(ReadOnlySpan<float> x, int rows, ReadOnlySpan<float> y, int columns, Span<float> sums)
    {
        int width = sums.Length / columns;
        Multiply(x[..(rows * width)], new Walk(width, RowStep: 1, rows, InputStep: width), y[..(rows * columns)], columns, sums);
    }

    /// <summary>y = max(x, 0), where −0 and NaN give 0 on every processor.</summary>
    public static void Rectify(ReadOnlySpan<float> x, Span<float> y)
    {
        ReadOnlySpan<Vector256<float>> from = MemoryMarshal.Cast<float, Vector256<float>>(x);
        Span<Vector256<float>> to = MemoryMarshal.Cast<float, Vector256<float>>(y)[..from.Length];
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = from[i] & Vector256.GreaterThan(from[i], Vector256<float>.Zero);
        }
    }

    /// <summary>Scales each row of x to a root mean square of about 1, and notes each row's factor.</summary>
    public static void Normalise(ReadOnlySpan<float> x, int columns, Span<float> y, Span<float> factors)
    {
        for (int row = 0; row * columns < x.Length; row++)
        {
            ReadOnlySpan<float> values = x.Slice(row * columns, columns);
            factors[row] = 1 / MathF.Sqrt((Dot(values, values) / columns) + LeastMeanSquare);
            TensorPrimitives.Multiply(values, factors[row], y.Slice(row * columns, columns));
        }
    }

    /// <summary>Σ x y, in the same order on every processor.</summary>
    public static float Dot(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
    {
        ReadOnlySpan<Vector256<float>> left = MemoryMarshal.Cast<float, Vector256<float>>(x);
        ReadOnlySpan<Vector256<float>> right = MemoryMarshal.Cast<float, Vector256<float>>(y)[..left.Length];
        Vector256<float> sums = Vector256<float>.Zero;
        for (int i = 0; i < left.Length; i++)
        {
            sums = Vector256.FusedMultiplyAdd(left[i], right[i], sums);
        }

        Vector128<float> folded = sums.GetLower() + sums.GetUpper();
        return folded[0] + folded[1] + folded[2] + folded[3];
    }

    /// <summary>Sets every row of <paramref name="rows"/> to <paramref name="row"/>.</summary>
    public static void Repeat(ReadOnlySpan<float> row, Span<float> rows)
    {
        for (int start = 0; start < rows.Length; start += row.Length)
        {
            row.CopyTo(rows[start..]);
        }
    }

    private static void Multiply(ReadOnlySpan<float> x, Walk walk, ReadOnlySpan<float> weights, int columns, Span<float> y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns % Lanes, 0);
        fixed (float* xs = x, ws = weights, ys = y)
        {
            for (int column = 0; column < columns;)
            {
                bool isDouble = Vector512.IsHardwareAccelerated && column + (2 * Lanes) <= columns;
                for (int row = 0; row < walk.Rows; row += TileRows)
                {
                    float* corner = ys + (row * columns) + column;
                    if (isDouble)
                    {
                        Tile<TwoVectors>(xs + (row * walk.RowStep), walk, walk.Rows - row - 1, ws + column, columns, corner);
                    }
                    else
                    {
                        Tile<OneVector>(xs + (row * walk.RowStep), walk, walk.Rows - row - 1, ws + column, columns, corner);
                    }
                }

                column += isDouble ? 2 * Lanes : Lanes;
            }
        }
    }

    // Rows past the last one stand for the last one: they load, compute and store the very same numbers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Tile<TWidth>(float* x, in Walk walk, nint lastRow, float* weights, nint columns, float* y)
        where TWidth : struct
    {
        nint r1 = Math.Min(1, lastRow), r2 = Math.Min(2, lastRow), r3 = Math.Min(3, lastRow);
        nint r4 = Math.Min(4, lastRow), r5 = Math.Min(5, lastRow);
        Vector512<float> a0 = Vector512.Load(y), a1 = Vector512.Load(y + (r1 * columns)), a2 = Vector512.Load(y + (r2 * columns));
        Vector512<float> a3 = Vector512.Load(y + (r3 * columns)), a4 = Vector512.Load(y + (r4 * columns));
        Vector512<float> a5 = Vector512.Load(y + (r5 * columns));
        Vector512<float> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
        float* z = y + Lanes;
        if (typeof(TWidth) == typeof(TwoVectors))
        {
            (b0, b1, b2) = (Vector512.Load(z), Vector512.Load(z + (r1 * columns)), Vector512.Load(z + (r2 * columns)));
            (b3, b4, b5) = (Vector512.Load(z + (r3 * columns)), Vector512.Load(z + (r4 * columns)), Vector512.Load(z + (r5 * columns)));
        }

        nint x1 = r1 * walk.RowStep, x2 = r2 * walk.RowStep, x3 = r3 * walk.RowStep, x4 = r4 * walk.RowStep, x5 = r5 * walk.RowStep;
        nint step = walk.InputStep;
        for (float* end = weights + (walk.Inputs * columns); weights < end; weights += columns, x += step)
        {
            Vector512<float> first = Vector512.Load(weights);
            Vector512<float> second = typeof(TWidth) == typeof(TwoVectors) ? Vector512.Load(weights + Lanes) : default;
            AddProduct<TWidth>(x[0], first, second, ref a0, ref b0);
            AddProduct<TWidth>(x[x1], first, second, ref a1, ref b1);
            AddProduct<TWidth>(x[x2], first, second, ref a2, ref b2);
            AddProduct<TWidth>(x[x3], first, second, ref a3, ref b3);
            AddProduct<TWidth>(x[x4], first, second, ref a4, ref b4);
            AddProduct<TWidth>(x[x5], first, second, ref a5, ref b5);
        }

        Store<TWidth>(a0, b0, y);
        Store<TWidth>(a1, b1, y + (r1 * columns));
        Store<TWidth>(a2, b2, y + (r2 * columns));
        Store<TWidth>(a3, b3, y + (r3 * columns));
        Store<TWidth>(a4, b4, y + (r4 * columns));
        Store<TWidth>(a5, b5, y + (r5 * columns));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddProduct<TWidth>(
        float input, Vector512<float> first, Vector512<float> second, ref Vector512<float> firstSum, ref Vector512<float> secondSum)
    {
        Vector512<float> factor = Vector512.Create(input);
        firstSum = Vector512.FusedMultiplyAdd(factor, first, firstSum);
        if (typeof(TWidth) == typeof(TwoVectors))
        {
            secondSum = Vector512.FusedMultiplyAdd(factor, second, secondSum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TWidth>(Vector512<float> first, Vector512<float> second, float* row)
    {
        first.Store(row);
        if (typeof(TWidth) == typeof(TwoVectors))
        {
            second.Store(row + Lanes);
        }
    }

    /// <summary>The left factor's size, and how far apart its entries lie.</summary>
    private readonly record struct Walk(int Rows, int RowStep, int Inputs, int InputStep);

    private struct OneVector;

    private struct TwoVectors;
}
