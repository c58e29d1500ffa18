using SidechainLR.Solver.Model;

namespace SidechainLR.Stages.Budgets;

/// <summary>The memory of the targets being worked on. The leases together never exceed the limit.</summary>
/// <remarks>
/// A target's need is known only as it is read, so a lease can grow. At most one holder waits to grow; a second gives
/// up what it has and starts over. So whoever is waited for can always finish, and there is no deadlock.
/// A lease inherits the table pool of an ended one if there is room, and is never smaller than what it inherited.
/// </remarks>
internal sealed class MemoryBudget(long limit)
{
    // A target that leaves this much outside its pool is collected at once, so that the next one reuses its pages.
    private const long LargeGarbage = 32 << 20;

    // A target with more tables takes so long that fresh pages do not matter.
    private const long LargestPool = 192 << 20;

    private readonly object _gate = new();
    private readonly Stack<TablePool> _sparePools = [];
    private long _leased;
    private long _garbage;
    private bool _hasLargeGarbage;
    private bool _holderWaits;

    /// <summary>Three quarters of what the machine or the control group allows.</summary>
    public static long DefaultLimit => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    public long Limit => limit;

    /// <summary>Waits until a target of about this size fits.</summary>
    public Lease Admit(long estimate, CancellationToken cancellation)
    {
        long bytes = Math.Min(estimate, limit);
        lock (_gate)
        {
            WaitWhile(() => _holderWaits || _leased + bytes > limit, cancellation);
            TablePool tables = _sparePools.TryPeek(out TablePool? spare) && _leased + spare.Bytes <= limit
                ? _sparePools.Pop()
                : new TablePool(Math.Min(LargestPool, limit / 16));
            bytes = Math.Max(bytes, tables.Bytes);
            _leased += bytes;
            CollectIfDue(_hasLargeGarbage);
            return new Lease(this, bytes, tables);
        }
    }

    private void WaitWhile(Func<bool> blocked, CancellationToken cancellation)
    {
        while (blocked())
        {
            cancellation.ThrowIfCancellationRequested();
            Monitor.Wait(_gate, millisecondsTimeout: 100);
        }
    }

    // Before a lease starts or grows, dead tables and spare pools must fit in the room that no lease holds.
    private void CollectIfDue(bool anyway)
    {
        bool isCrowded = _garbage + _sparePools.Sum(pool => pool.Bytes) > limit - _leased;
        if (isCrowded)
        {
            _sparePools.Clear();
        }

        if (isCrowded || anyway)
        {
            _garbage = 0;
            _hasLargeGarbage = false;
            GC.Collect();
        }
    }

    /// <summary>One target's part of the budget.</summary>
    internal sealed class Lease(MemoryBudget budget, long bytes, TablePool tables) : IDisposable
    {
        // The collector deals with smaller targets unasked.
        private const long Negligible = 1 << 20;

        private readonly long _inherited = tables.Bytes;
        private TablePool? _tables = tables;
        private long _held = bytes;
        private long _needed;

        /// <summary>The room for the target's tables, which the next target overwrites once the lease has ended.</summary>
        public TablePool Tables => _tables ?? throw new ObjectDisposedException(nameof(Lease));

        /// <summary>The most that was required so far.</summary>
        public long Needed => _needed;

        /// <summary>Makes the lease at least this large, waiting for room if need be.</summary>
        /// <exception cref="OverBudgetException">It can never fit, or this holder must give way.</exception>
        public void Require(long total, CancellationToken cancellation)
        {
            lock (budget._gate)
            {
                bool Blocked() => total > _held && budget._leased - _held + total > budget.Limit;
                if (total > budget.Limit || (Blocked() && budget._holderWaits))
                {
                    throw new OverBudgetException(total, budget.Limit);
                }

                if (Blocked())
                {
                    budget._holderWaits = true;
                    try
                    {
                        budget.WaitWhile(Blocked, cancellation);
                    }
                    finally
                    {
                        budget._holderWaits = false;
                        Monitor.PulseAll(budget._gate);
                    }
                }

                _needed = Math.Max(_needed, total);
                Resize(Math.Max(_held, total));
                budget.CollectIfDue(anyway: false);
            }
        }

        /// <summary>Makes the lease at least this large if there is room now, and nobody waits for that room.</summary>
        public bool TryRequire(long total)
        {
            lock (budget._gate)
            {
                bool fits = total <= _held || (!budget._holderWaits && budget._leased - _held + total <= budget.Limit);
                if (fits)
                {
                    Require(total, CancellationToken.None);
                }

                return fits;
            }
        }

        /// <summary>Gives back what the estimate asked for beyond the need.</summary>
        public void Trim()
        {
            lock (budget._gate)
            {
                Resize(Math.Max(_needed, _inherited));
            }
        }

        /// <summary>Ends the lease. Its holder must have let go of the target's tables.</summary>
        public void Dispose()
        {
            lock (budget._gate)
            {
                if (_tables is { } pool)
                {
                    pool.Reclaim();
                    budget._sparePools.Push(pool);
                    budget._garbage += _needed - pool.Bytes > Negligible ? _needed - pool.Bytes : 0;
                    budget._hasLargeGarbage |= _needed - pool.Bytes > LargeGarbage;
                    _tables = null;
                    Resize(0);
                }
            }
        }

        private void Resize(long size)
        {
            budget._leased += size - _held;
            _held = size;
            Monitor.PulseAll(budget._gate);
        }
    }
}

/// <summary>A target needs more memory than it can have now or, if <see cref="CanEverFit"/> is false, at all.</summary>
internal sealed class OverBudgetException(long needed, long limit)
    : Exception(
        $"it does not fit in the memory limit of {ByteSize.Format(limit)}, "
        + $"having asked for {ByteSize.Format(needed)} so far; raise --memory-limit")
{
    public long Needed => needed;

    public bool CanEverFit => needed <= limit;
}
