using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Subproblems;

/// <summary>Room for the tables of a search, released in stack order and then reused, so that branching allocates nothing.</summary>
internal sealed class TableStack(TablePool pool)
{
    private static readonly Level Empty = new(-1, 0, 0);

    private readonly List<TableBlock> _blocks = [];
    private readonly Lock _gate = new();
    private Level _top = Empty;

    /// <summary>The entries in use.</summary>
    public long Entries => _top.Entries;

    /// <summary>A level to <see cref="Release"/> to later.</summary>
    public Level Mark() => _top;

    public void Release(Level level) => _top = level;

    public void Clear() => _top = Empty;

    /// <summary>Threads may take at once.</summary>
    public (double[] Block, int Offset) Take(int length)
    {
        using Lock.Scope taking = _gate.EnterScope();
        (int index, int used, long entries) = _top;
        while (index < 0 || _blocks[index].Values.Length - used < length)
        {
            if (++index == _blocks.Count)
            {
                _blocks.Add(pool.Lend(length, TableBlock.NextLength(entries + length)));
            }

            used = _blocks[index].Start;
        }

        _top = new Level(index, used + length, entries + length);
        return (_blocks[index].Values, used);
    }

    public readonly record struct Level(int Block, int Used, long Entries);
}
