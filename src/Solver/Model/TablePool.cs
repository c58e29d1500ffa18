namespace SidechainLR.Solver.Model;

/// <summary>
/// The large blocks of one problem after another. Fresh ones would cost each problem the clearing of their pages, and a
/// full collection that stops every other solve.
/// </summary>
/// <param name="mostBytes">The most that it keeps. Further blocks are left to the collector.</param>
internal sealed class TablePool(long mostBytes)
{
    // Shorter arrays cost the collector next to nothing.
    private const int ShortestKept = 10_000;

    private readonly Lock _gate = new();
    private readonly List<TableBlock> _spare = [];
    private readonly List<TableBlock> _lent = [];

    /// <summary>The size of its blocks, lent or spare.</summary>
    public long Bytes { get; private set; }

    /// <summary>A block of at least <paramref name="needed"/> entries, as near to <paramref name="wanted"/> as it has.</summary>
    public TableBlock Lend(int needed, int wanted)
    {
        wanted = Math.Max(needed, wanted);
        if (wanted < ShortestKept)
        {
            return TableBlock.Allocate(wanted, padded: false);
        }

        using Lock.Scope lending = _gate.EnterScope();
        int place = _spare.FindIndex(spare => spare.Length >= wanted) is >= 0 and int roomy ? roomy : _spare.Count - 1;
        if (place >= 0 && _spare[place].Length >= needed)
        {
            _lent.Add(_spare[place]);
            _spare.RemoveAt(place);
            return _lent[^1];
        }

        TableBlock block = AllocateAffordable(needed, wanted);
        long bytes = (long)sizeof(double) * block.Length;
        if (Bytes + bytes <= mostBytes)
        {
            Bytes += bytes;
            _lent.Add(block);
        }

        return block;
    }

    /// <summary>Takes back all that it lent. Nothing that was built on it may be used afterwards.</summary>
    public void Reclaim()
    {
        _spare.AddRange(_lent);
        _lent.Clear();
        _spare.Sort((one, other) => one.Length - other.Length);
    }

    // A container's heap limit also counts pages that are never written. Each core may have some three blocks partly
    // empty, and together these must stay well within the quarter of the heap that no budget plans with.
    private static TableBlock AllocateAffordable(int needed, int wanted)
    {
        long most = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / (32L * sizeof(double) * Environment.ProcessorCount);
        return wanted <= most
            ? TableBlock.Allocate(wanted, padded: true)
            : TableBlock.Allocate((int)Math.Max(needed, most - (most % Math.Max(1, needed))), padded: false);
    }
}
