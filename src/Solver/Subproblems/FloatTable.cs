using System.Runtime.InteropServices;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Subproblems;

/// <summary>
/// Stands in for the copy of a large table: its rows and columns that are not all zero, in single precision. That is a
/// quarter of the memory and of a sweep's time. Minima are bounded from below; single entries come from the energy set.
/// </summary>
internal sealed class FloatTable
{
    /// <summary>Sums of larger energies could overflow a float.</summary>
    public const double LargestEnergy = 1e30;

    // Rounding E, s and E − s to float errs by at most 2⁻²² (|result| + the deepest negative E), once max s is 0.
    private const double RoundingAllowance = 1.0 / (1 << 21);

    // Twice the greatest share of a number by which the nearest float is off.
    private const double FloatSpacing = 1.0 / (1 << 23);

    private readonly PairTable _source;
    private readonly double[] _storage;
    private readonly int _offset;
    private int[] _rows;
    private int[] _columns;
    private double _ceiling = double.PositiveInfinity;

    /// <param name="source">The energy set's table.</param>
    /// <param name="table">Its entries for the link's rotamers.</param>
    /// <param name="width">The columns of that.</param>
    /// <param name="summary">Its summary.</param>
    /// <param name="tables">Where its values go.</param>
    public FloatTable(PairTable source, ReadOnlySpan<double> table, int width, TableSummary summary, TableStack tables)
    {
        _source = source;
        Summary = summary;
        (_rows, _columns) = NonZero.RowsAndColumns(table, width);
        (_storage, _offset) = tables.Take(((_rows.Length * _columns.Length) + 1) / 2);
        Span<float> values = Values;
        int at = 0;
        foreach (int a in _rows)
        {
            ReadOnlySpan<double> row = table.Slice(a * width, width);
            foreach (int b in _columns)
            {
                values[at++] = (float)row[b];
            }
        }
    }

    /// <summary>Of the entries that it was made from.</summary>
    public TableSummary Summary { get; }

    /// <summary>The link's rows that it holds, ascending. The others are all zero.</summary>
    public int[] Rows => _rows;

    /// <summary>The same for the columns.</summary>
    public int[] Columns => _columns;

    private Span<float> Values => MemoryMarshal.Cast<double, float>(_storage.AsSpan(_offset))[..(_rows.Length * _columns.Length)];

    /// <summary>The exact entry of two rotamers, by their indices in the energy set.</summary>
    public double this[int first, int second] => double.MinNative(_source[first, second], _ceiling);

    /// <summary>The exact entries of these rotamers, by their indices in the energy set.</summary>
    public void CopyExact(int[] first, int[] second, Span<double> table)
    {
        Gather.Table<double>(_source.Values, _source.Columns, first, second, table);
        if (_ceiling < Summary.Max)
        {
            Elementwise.ShiftAndClamp(table, 0, _ceiling);
        }
    }

    /// <summary>The entries that it holds, each lowered by more than its rounding can have raised it.</summary>
    public void CopyLowered(Span<double> table) => Elementwise.WidenAndLower(Values, FloatSpacing, table);

    /// <summary>
    /// result[v] = the entry of v and another rotamer, both by their indices in the link, raised by more than its rounding.
    /// </summary>
    public void CopyRaisedSlice(bool first, int other, Span<double> result)
    {
        result.Clear();
        (int[] own, int[] others) = first ? (_rows, _columns) : (_columns, _rows);
        int place = others.AsSpan().BinarySearch(other);
        if (place >= 0)
        {
            ReadOnlySpan<float> values = Values;
            (int at, int stride) = first ? (place, _columns.Length) : (place * _columns.Length, 1);
            foreach (int v in own)
            {
                result[v] = values[at] + (FloatSpacing * Math.Abs(values[at]));
                at += stride;
            }
        }
    }

    /// <summary>sum[v] += the exact entry of own[v] and another rotamer, both by their indices in the energy set.</summary>
    public void AddSlice(bool first, int[] own, int other, Span<double> sum)
    {
        ReadOnlySpan<double> table = _source.Values;
        (int start, int stride) = first ? (other, _source.Columns) : (other * _source.Columns, 1);
        double ceiling = _ceiling;
        for (int v = 0; v < own.Length; v++)
        {
            sum[v] += double.MinNative(table[start + (own[v] * stride)], ceiling);
        }
    }

    /// <summary>Lowers the entries above a positive ceiling to it.</summary>
    public void Clamp(double ceiling)
    {
        _ceiling = ceiling;
        foreach (ref float value in Values)
        {
            value = float.MinNative(value, (float)ceiling);
        }
    }

    /// <summary>result[v] ≤ min over u of (E_uv − shift[u]), and short of it by about a millionth of its size at most.</summary>
    public void MinTowards(bool first, ReadOnlySpan<double> shift, Span<double> result)
    {
        (int[] own, int[] other) = first ? (_rows, _columns) : (_columns, _rows);
        Span<double> ofZeros = Scratch.Fit(stackalloc double[Scratch.Size], shift.Length);
        Span<float> shifted = Scratch.Fit(stackalloc float[Scratch.Size], other.Length);
        Span<float> least = Scratch.Fit(stackalloc float[Scratch.Size], own.Length);
        Elementwise.Negate(shift, ofZeros);
        double origin = Elementwise.Min(ofZeros);
        for (int k = 0; k < other.Length; k++)
        {
            shifted[k] = (float)(origin - ofZeros[other[k]]);
            ofZeros[other[k]] = double.PositiveInfinity;
        }

        if (first)
        {
            MinPlus.AlongRows<float>(Values, shifted, least);
        }
        else
        {
            MinPlus.AlongColumns<float>(Values, shifted, least);
        }

        double overZeros = Elementwise.Min(ofZeros);
        double start = origin + (RoundingAllowance * Math.Min(0, Summary.Min));
        result.Fill(origin);
        for (int k = 0; k < own.Length; k++)
        {
            double value = least[k];
            double lowered = double.MinNative(value * (1 - RoundingAllowance), value * (1 + RoundingAllowance));
            result[own[k]] = double.MinNative(overZeros, start + lowered);
        }
    }

    /// <summary>Keeps only the given rows and columns of the link; null keeps all.</summary>
    public void Keep(int[]? keptRows, int[]? keptColumns)
    {
        (int[] rowPlaces, int[] rows) = Among(_rows, keptRows);
        (int[] columnPlaces, int[] columns) = Among(_columns, keptColumns);
        if (rows.Length > 0 && columns.Length > 0)
        {
            Gather.Table<float>(Values, _columns.Length, rowPlaces, columnPlaces.Length == _columns.Length ? null : columnPlaces, Values);
        }

        (_rows, _columns) = (rows, columns);
    }

    // Where the held indices that are kept stand in this table, and what they are called afterwards.
    private static (int[] Places, int[] Indices) Among(int[] held, int[]? kept)
    {
        Span<int> places = Scratch.Fit(stackalloc int[Scratch.Size], held.Length);
        Span<int> indices = Scratch.Fit(stackalloc int[Scratch.Size], held.Length);
        int count = 0;
        for (int place = 0, index = 0; place < held.Length; place++)
        {
            while (kept is not null && index < kept.Length && kept[index] < held[place])
            {
                index++;
            }

            if (kept is null || (index < kept.Length && kept[index] == held[place]))
            {
                places[count] = place;
                indices[count] = kept is null ? held[place] : index;
                count++;
            }
        }

        return (places[..count].ToArray(), indices[..count].ToArray());
    }
}
