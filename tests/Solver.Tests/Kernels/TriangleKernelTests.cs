using SidechainLR.Solver.Kernels;

namespace SidechainLR.Solver.Tests.Kernels;

/// <summary>The kernels of the triangles against plain loops. The values are eighths, so no sum rounds.</summary>
public class TriangleKernelTests
{
    private readonly Random _random = new(3);

    [Theory]
    [InlineData(8, 8, 1)]
    [InlineData(8, 16, 5)]
    [InlineData(24, 24, 16)]
    [InlineData(16, 40, 11)]
    public void Products_and_the_transpose(int rows, int columns, int inner)
    {
        const int Stored = 16;
        float[] left = Values(rows * Stored);
        float[] right = Values(Stored * columns);
        float[] turned = new float[left.Length];
        float[] result = new float[rows * columns];
        float[] expected = [.. Enumerable.Range(0, result.Length).Select(
            at => Enumerable.Range(0, inner).Min(c => left[(at / columns * Stored) + c] + right[(c * columns) + (at % columns)]))];

        MinPlusProduct.Multiply(left, (Stored, 1), right, inner, columns, result);
        Assert.Equal(expected, result);

        MinPlusProduct.Transpose(left, Stored, turned);
        Assert.Equal(Enumerable.Range(0, left.Length).Select(at => left[(at % rows * Stored) + (at / rows)]), turned);

        Array.Clear(result);
        MinPlusProduct.Multiply(turned, (1, rows), right, inner, columns, result);
        Assert.Equal(expected, result);
    }

    [Fact]
    public void Loops_over_padded_floats()
    {
        float[] x = Values(48);
        float[] y = Values(48);
        Assert.Equal(x.Zip(y, (a, b) => a + b).Min(), PaddedFloats.LeastSum(x, y));
        Assert.Equal(x.Zip(y, (a, b) => Math.Abs(a - b)).Sum(), PaddedFloats.Distance(x, y));
        Assert.Equal(x.Max(Math.Abs), PaddedFloats.LargestMagnitude(x));

        float[] result = new float[48];
        PaddedFloats.Reduce(x, y, y.AsSpan(0, 3), x.AsSpan(0, 16), result);
        Assert.Equal(x.Select((a, at) => a - y[at] - y[at / 16] - x[at % 16]), result);

        double[] wide = [.. x.Select(a => (double)a)];
        PaddedFloats.AddScaled(0.5, y, wide);
        Assert.Equal(x.Zip(y, (a, b) => a + (0.5 * b)), wide);
        PaddedFloats.Narrow(wide, 1, 0.5, result);
        Assert.Equal(wide.Select(a => (float)Math.Min(1, (a - 1) / 2)), result);

        float[] moved = [.. x];
        float[] before = [.. y];
        PaddedFloats.Extrapolate(moved, before, largest: 12);
        Assert.Equal(x.Zip(y, (a, b) => Math.Clamp((2 * a) - b, -12, 12)), moved);
        Assert.Equal(x, before);

        float[] own = [.. x];
        float[] multipliers = [.. y];
        float[] table = new float[48];
        PaddedFloats.HandBack(0.25f, y, own, multipliers, table);
        Assert.Equal(x.Zip(y, (a, b) => ((a + b) / 4) - a), multipliers);
        Assert.Equal(multipliers.Zip(y, (a, b) => a - b), table);
        Assert.Equal(multipliers.Select(a => -a), own);
    }

    [Fact]
    public void Loops_of_any_length()
    {
        for (int length = 0; length < 40; length++)
        {
            float[] floats = Values(length);
            double[] x = new double[length];
            double[] y = [.. Values(length).Select(a => (double)a)];
            Elementwise.WidenAndLower(floats, 0.25, x);
            Assert.Equal(floats.Select(a => a - (0.25 * Math.Abs(a))), x);
            Assert.Equal(x.Zip(y, (a, b) => a - b).Append(double.PositiveInfinity).Min(), Elementwise.LeastDifference(x, y));
            Assert.Equal(x.Append(0).Max(Math.Abs), Elementwise.LargestMagnitude(x));

            double[] least = [.. y];
            Elementwise.LowerTo(x, 2, least);
            Assert.Equal(x.Zip(y, (a, b) => Math.Min(a - 2, b)), least);
        }
    }

    private float[] Values(int length) => [.. Enumerable.Range(0, length).Select(_ => _random.Next(-80, 80) / 8f)];
}
