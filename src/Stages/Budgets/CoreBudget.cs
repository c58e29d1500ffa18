namespace SidechainLR.Stages.Budgets;

/// <summary>The cores of a run, shared by all its stages. A target holds one from its admission until it leaves for the store.</summary>
internal sealed class CoreBudget(int cores)
{
    private readonly Lock _gate = new();
    private int _busy;
    private int _unfinished;

    /// <summary>Raised, on the thread that held it, when a core is given back.</summary>
    public event Action? Freed;

    public int Cores => cores;

    /// <summary>Announces targets that will each pass <see cref="TryAdmit"/> and then <see cref="Leave"/>.</summary>
    public void Expect(int targets) => Volatile.Write(ref _unfinished, targets);

    /// <summary>The threads that one target may use: more than one when fewer targets than cores are left.</summary>
    public int Share() => Math.Max(1, cores / Math.Max(1, Volatile.Read(ref _unfinished)));

    /// <summary>Takes a core if one is free.</summary>
    public bool TryAdmit()
    {
        lock (_gate)
        {
            bool isFree = _busy < cores;
            _busy += isFree ? 1 : 0;
            return isFree;
        }
    }

    public void Leave()
    {
        Interlocked.Decrement(ref _unfinished);
        GiveBack();
    }

    /// <summary>Runs short work that must not wait behind a long solve. Until it is done, one target fewer is admitted.</summary>
    public void Borrow(Action work)
    {
        lock (_gate)
        {
            _busy++;
        }

        try
        {
            work();
        }
        finally
        {
            GiveBack();
        }
    }

    private void GiveBack()
    {
        lock (_gate)
        {
            _busy--;
        }

        Freed?.Invoke();
    }
}
