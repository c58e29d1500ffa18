namespace SidechainLR.Solver.Model;

/// <summary>Hands out uninitialised runs of doubles from a few large blocks.</summary>
internal sealed class TableArena(TablePool pool)
{
    private const int LargestExpected = 1 << 27;

    private double[] _block = [];
    private int _used;
    private long _entries;
    private long _expected;

    /// <summary>Says that about this many more entries will be asked for, so that they can share one block.</summary>
    public void Expect(long entries) => _expected = entries;

    public (double[] Block, int Offset) Take(int length)
    {
        if (_block.Length - _used < length)
        {
            (_block, _used) = pool.Lend(
                length, _expected > 0 ? (int)Math.Min(_expected, LargestExpected) : TableBlock.NextLength(_entries));
        }

        _used += length;
        _expected -= length;
        _entries += length;
        return (_block, _used - length);
    }
}
