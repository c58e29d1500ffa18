using System.Numerics.Tensors;
using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>Whole-matrix operations of the optimiser. A workspace for one thread.</summary>
internal sealed class Matrices
{
    // The Newton–Schulz polynomial of Muon (Jordan and others, 2024). Each step multiplies a small singular value by the
    // first coefficient, and leaves a large one near 1.
    private const float Linear = 3.4445f;
    private const float Cubic = -4.775f;
    private const float Quintic = 2.0315f;
    private const int Steps = 4;
    private const float LeastTrace = 1e-12f;

    private const int Room = SiteFeatures.Length * SiteFeatures.Length;

    private readonly AlignedFloats _x = new(Room);
    private readonly AlignedFloats _next = new(Room);
    private readonly AlignedFloats _gram = new(Room);
    private readonly AlignedFloats _factor = new(Room);

    public static void Transpose(ReadOnlySpan<float> matrix, int rows, Span<float> transposed)
    {
        // Strips of columns keep the lines that are written in the cache.
        const int Strip = 8;
        int columns = matrix.Length / rows;
        for (int first = 0; first < columns; first += Strip)
        {
            Span<float> to = transposed.Slice(first * rows, Strip * rows);
            for (int row = 0; row < rows; row++)
            {
                ReadOnlySpan<float> from = matrix.Slice((row * columns) + first, Strip);
                for (int i = 0; i < Strip; i++)
                {
                    to[(i * rows) + row] = from[i];
                }
            }
        }
    }

    /// <summary>Brings a matrix's singular values near 1, and keeps its singular vectors. Both sides are multiples of 16.</summary>
    public void Orthogonalise(Span<float> matrix, int rows)
    {
        // With the matrix upright, XᵀX is the smaller of its two Gram matrices.
        int tall = Math.Max(rows, matrix.Length / rows);
        int narrow = matrix.Length / tall;
        Span<float> x = _x.Span[..matrix.Length];
        Span<float> next = _next.Span[..matrix.Length];
        Span<float> gram = _gram.Span[..(narrow * narrow)];
        Span<float> factor = _factor.Span[..gram.Length];
        Orient(matrix, rows, x, isTransposed: rows != tall);
        for (int step = 0; step < Steps; step++)
        {
            gram.Clear();
            Dense.AddOuterProducts(x, tall, x, narrow, gram);
            factor.Clear();
            Dense.MultiplyAdd(gram, narrow, gram, narrow, factor);

            // The first step also scales X by (Σ σ⁴)^−¼, which is at most 1 / its largest singular value.
            float scale = step == 0 ? 1 / MathF.Sqrt(MathF.Sqrt(Trace(factor, narrow) + LeastTrace)) : 1;
            float square = scale * scale;
            TensorPrimitives.Multiply(factor, Quintic * square * square * scale, factor);
            TensorPrimitives.FusedMultiplyAdd(gram, Cubic * square * scale, factor, factor);
            TensorPrimitives.Multiply(x, Linear * scale, next);
            Dense.MultiplyAdd(x, tall, factor, narrow, next);
            next.CopyTo(x);
        }

        Orient(x, tall, matrix, isTransposed: rows != tall);
    }

    private static void Orient(ReadOnlySpan<float> from, int rows, Span<float> to, bool isTransposed)
    {
        if (isTransposed)
        {
            Transpose(from, rows, to);
        }
        else
        {
            from.CopyTo(to);
        }
    }

    private static float Trace(ReadOnlySpan<float> square, int size)
    {
        float sum = 0;
        for (int i = 0; i < size; i++)
        {
            sum += square[(i * size) + i];
        }

        return sum;
    }
}
