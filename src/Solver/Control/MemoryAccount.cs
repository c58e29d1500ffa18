namespace SidechainLR.Solver.Control;

/// <summary>The bytes that a solve holds beside its energy set. For one thread at a time.</summary>
/// <param name="mayHold">Asked whether a total may be held; null allows any.</param>
internal sealed class MemoryAccount(Func<long, bool>? mayHold)
{
    private long _bytes;

    /// <summary>Counts what the solve cannot do without.</summary>
    public void Add(long bytes) => _bytes += bytes;

    /// <summary>Counts what it could do without, if that is allowed. A negative amount always is.</summary>
    public bool TryAdd(long bytes)
    {
        bool allowed = bytes <= 0 || mayHold?.Invoke(_bytes + bytes) != false;
        _bytes += allowed ? bytes : 0;
        return allowed;
    }
}
