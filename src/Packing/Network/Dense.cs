using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>The dense layers' kernels. Matrices are row-major, and the columns of a result come in sixteens.</summary>
/// <remarks>
/// Each entry of a product is one chain of fused multiply-adds, in the order of the inputs, so every processor gives the
/// same bits. TensorPrimitives has no product of matrices, and its dot product sums in an order that depends on the vectors' width.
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
                bool isWide = Vector512.IsHardwareAccelerated && column + Pair512.Count <= columns;
                for (int row = 0; row < walk.Rows; row += TileRows)
                {
                    float* corner = ys + (row * columns) + column;
                    if (isWide)
                    {
                        Tile<Pair512>(xs + (row * walk.RowStep), walk, walk.Rows - row - 1, ws + column, columns, corner);
                    }
                    else
                    {
                        Tile<Pair256>(xs + (row * walk.RowStep), walk, walk.Rows - row - 1, ws + column, columns, corner);
                    }
                }

                column += isWide ? Pair512.Count : Pair256.Count;
            }
        }
    }

    // Rows past the last one stand for the last one: they load, compute and store the very same numbers.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Tile<TPair>(float* x, in Walk walk, nint lastRow, float* weights, nint columns, float* y)
        where TPair : struct, IVectorPair<TPair>
    {
        nint r1 = Math.Min(1, lastRow), r2 = Math.Min(2, lastRow), r3 = Math.Min(3, lastRow);
        nint r4 = Math.Min(4, lastRow), r5 = Math.Min(5, lastRow);
        TPair y0 = TPair.Load(y), y1 = TPair.Load(y + (r1 * columns)), y2 = TPair.Load(y + (r2 * columns));
        TPair y3 = TPair.Load(y + (r3 * columns)), y4 = TPair.Load(y + (r4 * columns)), y5 = TPair.Load(y + (r5 * columns));
        nint x1 = r1 * walk.RowStep, x2 = r2 * walk.RowStep, x3 = r3 * walk.RowStep, x4 = r4 * walk.RowStep, x5 = r5 * walk.RowStep;
        nint step = walk.InputStep;
        for (float* end = weights + (walk.Inputs * columns); weights < end; weights += columns, x += step)
        {
            TPair row = TPair.Load(weights);
            y0.AddProduct(x[0], row);
            y1.AddProduct(x[x1], row);
            y2.AddProduct(x[x2], row);
            y3.AddProduct(x[x3], row);
            y4.AddProduct(x[x4], row);
            y5.AddProduct(x[x5], row);
        }

        y0.Store(y);
        y1.Store(y + (r1 * columns));
        y2.Store(y + (r2 * columns));
        y3.Store(y + (r3 * columns));
        y4.Store(y + (r4 * columns));
        y5.Store(y + (r5 * columns));
    }

    /// <summary>The left factor's size, and how far apart its entries lie.</summary>
    private readonly record struct Walk(int Rows, int RowStep, int Inputs, int InputStep);
}
