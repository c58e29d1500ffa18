using System.Numerics;
using SidechainLR.Solver.Kernels;

namespace SidechainLR.Solver.Tests.Kernels;

/// <summary>Each kernel against a plain loop, at every size around the vector widths.</summary>
public class KernelTests
{
    private readonly Random _random = new(7);

    private static IEnumerable<(int Rows, int Columns)> Shapes =>
        from rows in Enumerable.Range(1, 19) from columns in Enumerable.Range(1, 35) select (rows, columns);

    [Fact]
    public void MinPlus_of_doubles() => CheckMinPlus<double>();

    [Fact]
    public void MinPlus_of_floats() => CheckMinPlus<float>();

    [Fact]
    public void MinPlus_refuses_a_table_that_is_too_short()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => MinPlus.AlongRows<double>(new double[63], new double[8], new double[8]));
        Assert.Throws<ArgumentOutOfRangeException>(() => MinPlus.AlongColumns<double>(new double[63], new double[8], new double[8]));
    }

    [Fact]
    public void Minima_over_a_subset_of_rows()
    {
        foreach ((int rows, int columns) in Shapes)
        {
            double[] table = Values(rows * columns);
            double[] shift = Values(columns);
            bool[] dead = [.. Enumerable.Range(0, rows).Select(a => a != rows / 2 && _random.Next(2) == 0)];
            int[] living = [.. RowSubset.Living(dead, new int[rows])];
            Assert.Equal(Enumerable.Range(0, rows).Where(a => !dead[a]), living);

            double[] sums = [.. Enumerable.Repeat(1.0, rows)];
            RowSubset.AddRowMinima(table, living, shift, sums);
            Assert.Equal(dead.Select((gone, a) => gone ? 1 : 1 + shift.Select((s, b) => table[(a * columns) + b] - s).Min()), sums);

            double[] least = new double[columns];
            double Above(int a, int b) => table[(a * columns) + b] - Math.Min(table[(a * columns) + (columns / 2)], 2);
            RowSubset.MinAboveColumn(table, living, columns / 2, ceiling: 2, least);
            Assert.Equal(Enumerable.Range(0, columns).Select(b => living.Min(a => Above(a, b))), least);
        }
    }

    [Fact]
    public void Elementwise_loops()
    {
        for (int length = 1; length < 40; length++)
        {
            double[] x = Values(length), y = Values(length);
            Assert.Equal(x.Zip(y, (a, b) => a + b), After(x, values => Elementwise.Add(y, values)));
            Assert.Equal(x.Zip(y, (a, b) => a + (0.3 * (b - 2))), After(x, values => Elementwise.AddScaled(values, 0.3, y, 2, values)));
            Assert.Equal(x.Select(a => Math.Min(a - 1, 0.5)), After(x, values => Elementwise.ShiftAndClamp(values, 1, 0.5)));
            Assert.Equal(x.Select(a => -a), After(x, values => Elementwise.Negate(values, values)));
            Assert.Equal(
                x.Zip(y, (a, b) => a - 1 + (0.5 * (a - 1 - b))), After(x, values => Elementwise.Extrapolate(values, 1, [.. y], 0.5)));
            Assert.Equal(x.Select(a => a - 1), After(y, before => Elementwise.Extrapolate([.. x], 1, before, 0.5)));
            Assert.Equal((x.Min(), Array.IndexOf(x, x.Min())), (Elementwise.Min(x), Elementwise.ArgMin(x)));
        }
    }

    [Fact]
    public void TableSummary_counts_and_ranges()
    {
        for (int length = 1; length < 40; length++)
        {
            double[] x = Values(length, infinite: 0.2);
            var expected = new TableSummary(
                x.Min(), x.Max(), x.Where(double.IsFinite).Append(double.NegativeInfinity).Max(), x.Count(a => a < 0));
            Assert.Equal(expected, TableSummary.Of(x));
        }
    }

    [Fact]
    public void NegativePairs_sums_and_counts()
    {
        foreach ((int rows, int columns) in Shapes)
        {
            double[] table = Values(rows * columns);
            double[] rowShift = Values(rows);
            double[] columnShift = Values(columns);
            double[] rowCounts = Values(rows);
            double[] columnCounts = Values(columns);
            double[] reduced = [.. table.Select((value, at) => value - rowShift[at / columns] - columnShift[at % columns])];

            Assert.Equal(reduced.Sum(c => Math.Min(0, c)), NegativePairs.Sum(table, rowShift, columnShift, rowCounts, columnCounts), 1e-9);
            Assert.Equal(reduced.Chunk(columns).Select(row => (double)row.Count(c => c < 0)), rowCounts);
            Assert.Equal(Enumerable.Range(0, columns).Select(b => (double)reduced.Chunk(columns).Count(row => row[b] < 0)), columnCounts);
        }
    }

    [Fact]
    public void NonZero_finds_rows_and_columns()
    {
        foreach ((int rows, int columns) in Shapes)
        {
            double[] table = [.. Values(rows * columns).Select(value => _random.Next(20) == 0 ? value : value * 0)];
            int[] entries = [.. Enumerable.Range(0, table.Length).Where(at => table[at] != 0)];
            (int[] foundRows, int[] foundColumns) = NonZero.RowsAndColumns(table, columns);

            Assert.Equal(entries.Select(at => at / columns).Distinct(), foundRows);
            Assert.Equal(entries.Select(at => at % columns).Distinct().Order(), foundColumns);
        }
    }

    private static double[] After(double[] values, Action<double[]> change)
    {
        double[] copy = [.. values];
        change(copy);
        return copy;
    }

    private void CheckMinPlus<T>()
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] Make(int length, double infinite) => Array.ConvertAll(Values(length, infinite), T.CreateTruncating);
        foreach ((int rows, int columns) in Shapes)
        {
            T[] table = Make(rows * columns, 0.1);
            T[] rowShift = Make(rows, 0);
            T[] columnShift = Make(columns, 0);
            T[] byRow = Make(rows, 0);
            T[] byColumn = Make(columns, 0);
            MinPlus.AlongRows<T>(table, columnShift, byRow);
            MinPlus.AlongColumns<T>(table, rowShift, byColumn);

            Assert.Equal(table.Chunk(columns).Select(row => row.Zip(columnShift, (e, s) => e - s).Min()), byRow);
            Assert.Equal(Enumerable.Range(0, columns).Select(b => rowShift.Select((s, a) => table[(a * columns) + b] - s).Min()), byColumn);
        }
    }

    private double[] Values(int length, double infinite = 0) =>
        [.. Enumerable.Range(0, length)
            .Select(_ => _random.NextDouble() < infinite ? double.PositiveInfinity : _random.Next(-40, 40) / 7.0)];
}
