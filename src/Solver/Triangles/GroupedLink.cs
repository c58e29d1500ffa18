using System.Buffers;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>Minima of a link's table with its triangles in it: E_ab + T[group of a, group of b], where T = Σ t.</summary>
/// <remarks>
/// The sum is never stored, so the link's own table stays as it is for every other rule. All arithmetic is in double precision
/// on entries that are at most the true ones. Rows and columns that a <see cref="FloatTable"/> leaves out have E = 0.
/// </remarks>
internal readonly ref struct GroupedLink
{
    private readonly double[] _room;
    private readonly End _rows;
    private readonly End _columns;
    private readonly ReadOnlySpan<double> _entries;
    private readonly ReadOnlySpan<double> _sum;
    private readonly Span<double> _byRowGroup;

    public GroupedLink(Link link, int index, TriangleTerms terms)
    {
        Grouping rows = terms.Groupings[link.First.Order];
        Grouping columns = terms.Groupings[link.Second.Order];
        bool firstIsEarlier = link.First == link.EarlierEnd;
        _rows = new End(link.First, link.Shift(link.First), rows, link.FloatTable?.Rows, firstIsEarlier ? columns.Padded : 1);
        _columns = new End(link.Second, link.Shift(link.Second), columns, link.FloatTable?.Columns, firstIsEarlier ? 1 : rows.Padded);

        int pairs = rows.Padded * columns.Padded;
        int byRowGroup = rows.Count * _columns.Held;
        int widened = link.FloatTable is null ? 0 : _rows.Held * _columns.Held;
        _room = ArrayPool<double>.Shared.Rent(pairs + byRowGroup + widened);
        _room.AsSpan(0, pairs).Clear();
        terms.AddSum(index, _room);
        _sum = _room.AsSpan(0, pairs);
        _byRowGroup = _room.AsSpan(pairs, byRowGroup);
        link.FloatTable?.CopyLowered(_room.AsSpan(pairs + byRowGroup, widened));
        _entries = link.FloatTable is null ? link.Table : _room.AsSpan(pairs + byRowGroup, widened);
    }

    /// <summary>result[v] = min over u of (E_uv + T − s(u)), for v at <paramref name="end"/>.</summary>
    public void MinTowards(Position end, Span<double> result)
    {
        bool towardsRows = end == _rows.Position;
        End own = towardsRows ? _rows : _columns;
        Span<double> ofHeld = Scratch.Fit(stackalloc double[Scratch.Size], own.Held);
        if (towardsRows)
        {
            MinAlongRows(ofHeld);
        }
        else
        {
            MinAlongColumns(ofHeld);
        }

        AddZeroEntries(own, towardsRows ? _columns : _rows, ofHeld, result);
    }

    /// <summary>For each two groups, the least c(a, b) between their members, laid out like a <see cref="GroupTable"/>.</summary>
    public void MinByGroups(Span<double> result)
    {
        Span<double> anyRow = stackalloc double[_rows.Groups];
        Span<double> zeroRow = stackalloc double[_rows.Groups];
        Span<double> anyColumn = stackalloc double[_columns.Groups];
        Span<double> zeroColumn = stackalloc double[_columns.Groups];
        Span<double> least = stackalloc double[_columns.Groups];
        _rows.LeastNegatedShifts(anyRow, zeroRow);
        _columns.LeastNegatedShifts(anyColumn, zeroColumn);
        Span<int> columnGroups = _columns.HeldGroups(Scratch.Fit(stackalloc int[Scratch.Size], _columns.Held));
        Span<double> columnShifts = _columns.HeldShifts(Scratch.Fit(stackalloc double[Scratch.Size], _columns.Held));
        MergeRows();
        for (int g = 0; g < _rows.Grouping.Padded; g++)
        {
            if (g < _rows.Groups)
            {
                for (int h = 0; h < least.Length; h++)
                {
                    least[h] = double.MinNative(zeroRow[g] + anyColumn[h], anyRow[g] + zeroColumn[h]);
                }

                ReadOnlySpan<double> merged = OfRowGroup(g);
                for (int k = 0; k < merged.Length; k++)
                {
                    ref double entry = ref least[columnGroups[k]];
                    entry = double.MinNative(entry, merged[k] - columnShifts[k]);
                }
            }

            for (int h = 0, at = g * _rows.Step; h < _columns.Grouping.Padded; h++, at += _columns.Step)
            {
                result[at] = least[Math.Min(h, least.Length - 1)] + _sum[at];
            }
        }
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(_room);

    private Span<double> OfRowGroup(int group) => _byRowGroup.Slice(group * _columns.Held, _columns.Held);

    private ReadOnlySpan<double> Row(int held) => _entries.Slice(held * _columns.Held, _columns.Held);

    // Each group of rows has its own shifts of the columns: s(b) − T[g, group of b].
    private void MinAlongRows(Span<double> result)
    {
        Span<int> columnGroups = _columns.HeldGroups(Scratch.Fit(stackalloc int[Scratch.Size], _columns.Held));
        Span<double> columnShifts = _columns.HeldShifts(Scratch.Fit(stackalloc double[Scratch.Size], _columns.Held));
        for (int g = 0; g < _rows.Groups; g++)
        {
            Span<double> shifts = OfRowGroup(g);
            ReadOnlySpan<double> sums = _sum[(g * _rows.Step)..];
            for (int k = 0; k < shifts.Length; k++)
            {
                shifts[k] = columnShifts[k] - sums[columnGroups[k] * _columns.Step];
            }
        }

        for (int k = 0; k < result.Length; k++)
        {
            result[k] = Elementwise.LeastDifference(Row(k), OfRowGroup(_rows.GroupOfHeld(k)));
        }
    }

    private void MinAlongColumns(Span<double> result)
    {
        Span<int> columnGroups = _columns.HeldGroups(Scratch.Fit(stackalloc int[Scratch.Size], _columns.Held));
        MergeRows();
        result.Fill(double.PositiveInfinity);
        for (int g = 0; g < _rows.Groups; g++)
        {
            ReadOnlySpan<double> merged = OfRowGroup(g);
            ReadOnlySpan<double> sums = _sum[(g * _rows.Step)..];
            for (int k = 0; k < merged.Length; k++)
            {
                result[k] = double.MinNative(result[k], merged[k] + sums[columnGroups[k] * _columns.Step]);
            }
        }
    }

    // For each group of rows and each column, the least E_ab − s(a).
    private void MergeRows()
    {
        _byRowGroup.Fill(double.PositiveInfinity);
        for (int k = 0; k < _rows.Held; k++)
        {
            Elementwise.LowerTo(Row(k), _rows.Shift[_rows.RotamerOfHeld(k)], OfRowGroup(_rows.GroupOfHeld(k)));
        }
    }

    // A rotamer that is left out meets every other with E = 0, and one that is held meets those that are left out so.
    private void AddZeroEntries(End own, End other, ReadOnlySpan<double> ofHeld, Span<double> result)
    {
        Span<double> anyOther = stackalloc double[other.Groups];
        Span<double> zeroOther = stackalloc double[other.Groups];
        Span<double> overAny = stackalloc double[own.Groups];
        Span<double> overZero = stackalloc double[own.Groups];
        other.LeastNegatedShifts(anyOther, zeroOther);
        for (int g = 0; g < overAny.Length; g++)
        {
            double any = double.PositiveInfinity;
            double zero = double.PositiveInfinity;
            for (int h = 0, at = g * own.Step; h < anyOther.Length; h++, at += other.Step)
            {
                any = double.MinNative(any, _sum[at] + anyOther[h]);
                zero = double.MinNative(zero, _sum[at] + zeroOther[h]);
            }

            overAny[g] = any;
            overZero[g] = zero;
        }

        for (int v = 0; v < result.Length; v++)
        {
            result[v] = overAny[own.Grouping.GroupOf[v]];
        }

        for (int k = 0; k < ofHeld.Length; k++)
        {
            result[own.RotamerOfHeld(k)] = double.MinNative(ofHeld[k], overZero[own.GroupOfHeld(k)]);
        }
    }

    /// <summary>One end of the link. Its held rotamers are those that have entries: the listed ones, or else all.</summary>
    private readonly ref struct End(Position position, ReadOnlySpan<double> shift, Grouping grouping, int[]? held, int step)
    {
        public Position Position => position;

        public ReadOnlySpan<double> Shift { get; } = shift;

        public Grouping Grouping => grouping;

        public int Groups => grouping.Count;

        public int Held { get; } = held?.Length ?? position.Count;

        /// <summary>The distance in T from one of its groups to the next.</summary>
        public int Step => step;

        public int RotamerOfHeld(int k) => held is null ? k : held[k];

        public int GroupOfHeld(int k) => grouping.GroupOf[RotamerOfHeld(k)];

        public Span<int> HeldGroups(Span<int> room)
        {
            for (int k = 0; k < room.Length; k++)
            {
                room[k] = GroupOfHeld(k);
            }

            return room;
        }

        public Span<double> HeldShifts(Span<double> room)
        {
            for (int k = 0; k < room.Length; k++)
            {
                room[k] = Shift[RotamerOfHeld(k)];
            }

            return room;
        }

        /// <summary>The least −s in each group: of all its members, and of those that are not held.</summary>
        public void LeastNegatedShifts(Span<double> ofAny, Span<double> ofZero)
        {
            Span<double> negated = Scratch.Fit(stackalloc double[Scratch.Size], Shift.Length);
            Elementwise.Negate(Shift, negated);
            LeastByGroup(negated, ofAny);
            for (int k = 0; k < Held; k++)
            {
                negated[RotamerOfHeld(k)] = double.PositiveInfinity;
            }

            LeastByGroup(negated, ofZero);
        }

        private void LeastByGroup(ReadOnlySpan<double> values, Span<double> least)
        {
            ReadOnlySpan<int> groupOf = grouping.GroupOf;
            least.Fill(double.PositiveInfinity);
            for (int v = 0; v < values.Length; v++)
            {
                least[groupOf[v]] = double.MinNative(least[groupOf[v]], values[v]);
            }
        }
    }
}
