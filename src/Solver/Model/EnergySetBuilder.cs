using System.Runtime.InteropServices;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver;

/// <summary>Collects the terms of an <see cref="EnergySet"/>. Terms on the same positions add up.</summary>
/// <remarks>An energy is +∞ (forbidden) or a finite number of magnitude at most 1e100. Not thread-safe.</remarks>
public sealed class EnergySetBuilder
{
    /// <summary>The largest finite energy: far above any clash, and low enough that no sum overflows.</summary>
    internal const double LargestEnergy = 1e100;

    private readonly List<int> _starts = [0];
    private readonly List<double> _self = [];
    private readonly List<PairTable> _pairs = [];
    private readonly TableArena _arena;
    private double _constant;
    private bool _built;

    /// <summary>Starts a set with no positions.</summary>
    public EnergySetBuilder()
        : this(new TablePool(mostBytes: 0))
    {
    }

    /// <summary>Starts a set whose tables last until the pool reclaims them.</summary>
    internal EnergySetBuilder(TablePool pool) => _arena = new TableArena(pool);

    internal int PositionCount => _starts.Count - 1;

    /// <inheritdoc cref="EnergySet.Limit"/>
    internal double Limit { get; set; } = double.PositiveInfinity;

    /// <summary>Adds a position and returns its 0-based index.</summary>
    /// <param name="selfEnergies">The self energy of each of its rotamers; at least one.</param>
    /// <exception cref="ArgumentException">There is no rotamer, or an energy is out of range.</exception>
    public int AddPosition(ReadOnlySpan<double> selfEnergies)
    {
        Check(selfEnergies, nameof(selfEnergies));
        int position = AddRotamers(selfEnergies.Length);
        selfEnergies.CopyTo(SelfEnergies(position));
        return position;
    }

    /// <summary>Adds the pair energies of two positions.</summary>
    /// <param name="first">A position.</param>
    /// <param name="second">Another position.</param>
    /// <param name="energies">One row for each rotamer of <paramref name="first"/>, row after row.</param>
    /// <exception cref="ArgumentException">The positions or the table's size are wrong, or an energy is out of range.</exception>
    public void AddPair(int first, int second, ReadOnlySpan<double> energies)
    {
        Check(energies, nameof(energies));
        long expected = (long)RotamerCount(first) * RotamerCount(second);
        if (energies.Length != expected)
        {
            throw new ArgumentException($"Expected {expected} pair energies, found {energies.Length}.", nameof(energies));
        }

        energies.CopyTo(ReservePair(first, second).Values);
    }

    /// <summary>Adds an energy that every assignment has.</summary>
    /// <param name="energy">The constant.</param>
    /// <exception cref="ArgumentException">The energy is out of range.</exception>
    public void AddConstant(double energy)
    {
        Check([energy], nameof(energy));
        ThrowIfBuilt();
        _constant += energy;
    }

    /// <summary>Hands the terms over to a new energy set. The builder cannot be used afterwards.</summary>
    /// <exception cref="InvalidOperationException">It was called before.</exception>
    public EnergySet Build()
    {
        ThrowIfBuilt();
        _built = true;
        var merged = new List<PairTable>(_pairs.Count);
        var places = new Dictionary<long, int>(_pairs.Count);
        foreach (PairTable table in _pairs)
        {
            long key = ((long)Math.Min(table.First, table.Second) * PositionCount) + Math.Max(table.First, table.Second);
            if (places.TryAdd(key, merged.Count))
            {
                merged.Add(table);
            }
            else
            {
                AddInto(merged[places[key]], table);
            }
        }

        return new EnergySet([.. _starts], [.. _self], [.. merged], _constant, Limit);
    }

    // The internal members below serve readers, which write energies in place and check them as they parse.

    internal int RotamerCount(int position)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(position);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(position, PositionCount);
        return _starts[position + 1] - _starts[position];
    }

    /// <summary>Adds a position whose self energies are all 0.</summary>
    internal int AddRotamers(int count)
    {
        ThrowIfBuilt();
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(count);
        CollectionsMarshal.SetCount(_self, _self.Count + count);
        _starts.Add(_self.Count);
        SelfEnergies(PositionCount - 1).Clear();
        return PositionCount - 1;
    }

    /// <summary>A position's self energies, to add to. Valid until the next position is added.</summary>
    internal Span<double> SelfEnergies(int position) =>
        CollectionsMarshal.AsSpan(_self).Slice(_starts[position], RotamerCount(position));

    /// <inheritdoc cref="TableArena.Expect"/>
    internal void ExpectPairEntries(long entries) => _arena.Expect(entries);

    /// <summary>A new, uninitialised table. The caller writes every entry, from any thread, before <see cref="Build"/>.</summary>
    internal PairTable ReservePair(int first, int second)
    {
        ThrowIfBuilt();
        ArgumentOutOfRangeException.ThrowIfEqual(first, second);
        (int rows, int columns) = (RotamerCount(first), RotamerCount(second));
        (double[] block, int offset) = _arena.Take(checked(rows * columns));
        _pairs.Add(new PairTable(first, second, rows, columns, block, offset));
        return _pairs[^1];
    }

    private static void AddInto(PairTable sum, PairTable term)
    {
        for (int a = 0; a < sum.Rows; a++)
        {
            Span<double> row = sum.Row(a);
            for (int b = 0; b < row.Length; b++)
            {
                row[b] += term.First == sum.First ? term[a, b] : term[b, a];
            }
        }
    }

    private static void Check(ReadOnlySpan<double> energies, string name)
    {
        foreach (double energy in energies)
        {
            if (!(Math.Abs(energy) <= LargestEnergy || double.IsPositiveInfinity(energy)))
            {
                throw new ArgumentException($"An energy must be +∞ or within ±1e100, but is {energy}.", name);
            }
        }
    }

    private void ThrowIfBuilt()
    {
        if (_built)
        {
            throw new InvalidOperationException("The builder has already handed its terms to an energy set.");
        }
    }
}
