using System.Diagnostics;
using System.Runtime.CompilerServices;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Subproblems;

/// <summary>The pair energies of two positions, with a row for each rotamer of <see cref="First"/>, and their multipliers.</summary>
/// <remarks>
/// A multiplier is held negated, as a shift s = −m: the energy moved from the table to a rotamer. So
/// r(v) = E_vv + Σ s(v) and c(a, b) = E_ab − s(a) − s(b), and any shifts leave every assignment's total unchanged.
/// </remarks>
internal sealed class Link(Position first, Position second, double[] shifts, int firstShifts)
{
    private readonly int _secondShifts = firstShifts + first.Count;

    public Position First => first;

    public Position Second => second;

    /// <summary>The end that a forward pass visits first.</summary>
    public Position EarlierEnd => first.Order < second.Order ? first : second;

    public double[] Storage { get; private set; } = [];

    public int Offset { get; private set; }

    /// <summary>If set, it stands in for <see cref="Table"/> until <see cref="Materialise"/>.</summary>
    public FloatTable? FloatTable { get; private set; }

    /// <summary>False in a view of the energy set, where they would all be 0.</summary>
    public bool HasMultipliers => shifts.Length > 0;

    public int Entries => first.Count * second.Count;

    public Span<double> Table
    {
        get
        {
            Debug.Assert(FloatTable is null, "A link in single precision has no exact table.");
            return Storage.AsSpan(Offset, first.Count * second.Count);
        }
    }

    /// <summary>The positions are in each other's N⁺: some pair energy is positive.</summary>
    public bool InNPlus { get; set; }

    public double this[int row, int column] =>
        FloatTable is null ? Storage[Offset + (row * second.Count) + column] : FloatTable[first.Rotamers[row], second.Rotamers[column]];

    /// <summary>A link without multipliers, on an energy set's own table.</summary>
    public static Link Borrow(Position first, Position second, PairTable table) =>
        new(first, second, [], 0) { Storage = table.Storage, Offset = table.Offset };

    /// <summary>A link whose table and multipliers are yet to be written, by whichever thread is to fault in their pages.</summary>
    public static Link Allocate(Position first, Position second, TableStack tables)
    {
        int multipliers = first.Count + second.Count;
        (double[] block, int start) = tables.Take(multipliers + (first.Count * second.Count));
        return new Link(first, second, block, start) { Storage = block, Offset = start + multipliers };
    }

    /// <summary>A link whose multipliers are yet to be written.</summary>
    public static Link WithFloatTable(Position first, Position second, FloatTable floats, TableStack tables)
    {
        (double[] block, int start) = tables.Take(first.Count + second.Count);
        return new Link(first, second, block, start) { FloatTable = floats };
    }

    public Position Other(Position end) => end == first ? second : first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Shift(Position end) => shifts.AsSpan(end == first ? firstShifts : _secondShifts, end.Count);

    public void ClearShifts()
    {
        Shift(first).Clear();
        Shift(second).Clear();
    }

    /// <summary>
    /// result[v] = min over u of (E_uv − otherShift[u]), for v at <paramref name="end"/>; single precision gives a little less.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void MinTowards(Position end, ReadOnlySpan<double> otherShift, Span<double> result)
    {
        if (FloatTable is not null)
        {
            FloatTable.MinTowards(end == first, otherShift, result);
        }
        else if (end == first)
        {
            MinPlus.AlongRows<double>(Table, otherShift, result);
        }
        else
        {
            MinPlus.AlongColumns<double>(Table, otherShift, result);
        }
    }

    /// <summary>Moves to <paramref name="end"/> all that the table can give: afterwards min over u of c(u, v) = 0 for every v.</summary>
    public void Pull(Position end) => MinTowards(end, Shift(Other(end)), Shift(end));

    /// <summary>sum[v] += E_uv, for v at <paramref name="end"/> and one rotamer u of the other end.</summary>
    public void AddSlice(Position end, int otherRotamer, Span<double> sum)
    {
        int columns = second.Count;
        if (FloatTable is not null)
        {
            FloatTable.AddSlice(end == first, end.Rotamers, Other(end).Rotamers[otherRotamer], sum);
        }
        else if (end == second)
        {
            Elementwise.Add(Storage.AsSpan(Offset + (otherRotamer * columns), columns), sum);
        }
        else
        {
            ReadOnlySpan<double> table = Table;
            for (int v = 0, at = otherRotamer; v < sum.Length; v++, at += columns)
            {
                sum[v] += table[at];
            }
        }
    }

    /// <summary>Copies the kept entries and multipliers to a link that has a table, or onto this one.</summary>
    public void GatherInto(Link target, int[]? keptRows, int[]? keptColumns)
    {
        if (FloatTable is null)
        {
            Gather.Table<double>(Table, second.Count, keptRows, keptColumns, target.Table);
        }
        else if (target == this)
        {
            FloatTable.Keep(keptRows, keptColumns);
        }
        else
        {
            FloatTable.CopyExact(target.First.Rotamers, target.Second.Rotamers, target.Table);
        }

        if (HasMultipliers)
        {
            Gather.Values(Shift(first), keptRows, target.Shift(target.First));
            Gather.Values(Shift(second), keptColumns, target.Shift(target.Second));
        }
        else
        {
            target.ClearShifts();
        }
    }

    /// <summary>Gives a link in single precision an exact table of its own.</summary>
    public void Materialise(TableStack tables)
    {
        if (FloatTable is { } floats)
        {
            (Storage, Offset) = tables.Take(Entries);
            FloatTable = null;
            floats.CopyExact(first.Rotamers, second.Rotamers, Table);
        }
    }

    /// <summary>c(a, b) for the rotamers that an assignment gives its ends.</summary>
    public double ReducedEnergy(ReadOnlySpan<int> choice)
    {
        (int a, int b) = (choice[first.Order], choice[second.Order]);
        return this[a, b] - shifts[firstShifts + a] - shifts[_secondShifts + b];
    }

    public void Attach()
    {
        first.Links.Add(this);
        second.Links.Add(this);
    }

    public void Detach()
    {
        first.Links.Remove(this);
        second.Links.Remove(this);
    }
}
