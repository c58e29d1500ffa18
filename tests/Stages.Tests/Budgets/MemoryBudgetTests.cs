using SidechainLR.Stages.Budgets;

namespace SidechainLR.Stages.Tests.Budgets;

public sealed class MemoryBudgetTests
{
    [Theory]
    [InlineData("2G", 2L << 30)]
    [InlineData("1.5 gib", 3L << 29)]
    [InlineData("512MB", 512L << 20)]
    [InlineData("4096", 4096L)]
    [InlineData("0", null)]
    [InlineData("-1G", null)]
    [InlineData("1,5G", null)]
    [InlineData("G", null)]
    [InlineData("", null)]
    public void Sizes_are_read_as_people_write_them(string text, long? bytes) => Assert.Equal(bytes, ByteSize.Parse(text));

    [Fact]
    public void A_need_beyond_the_limit_can_never_fit()
    {
        using MemoryBudget.Lease lease = new MemoryBudget(100).Admit(estimate: 1000, CancellationToken.None);
        lease.Require(100, CancellationToken.None);
        Assert.False(Assert.Throws<OverBudgetException>(() => lease.Require(101, CancellationToken.None)).CanEverFit);
    }

    [Fact]
    public void A_solver_may_hold_its_half_of_the_lease_and_whatever_is_free_and_is_charged_for_that()
    {
        var budget = new MemoryBudget(100);
        using MemoryBudget.Lease other = budget.Admit(30, CancellationToken.None);
        using MemoryBudget.Lease lease = budget.Admit(40, CancellationToken.None);
        lease.Require(40, CancellationToken.None);
        Func<long, bool> mayHold = BudgetedReader.SolverAllowance(lease);

        Assert.False(mayHold(51));
        Assert.True(mayHold(20));
        Assert.Equal(40, lease.Needed);
        Assert.True(mayHold(50));
        Assert.False(other.TryRequire(31));
    }

    [Fact]
    public void Waiting_for_room_can_be_cancelled()
    {
        var budget = new MemoryBudget(100);
        using MemoryBudget.Lease first = budget.Admit(60, CancellationToken.None);
        using var soon = new CancellationTokenSource(millisecondsDelay: 20);
        Assert.Throws<OperationCanceledException>(() => budget.Admit(60, soon.Token));
    }

    [Fact]
    public void A_lease_inherits_the_tables_of_an_ended_one_and_pays_for_them()
    {
        var budget = new MemoryBudget(16_000_000);
        double[] block = LeaveBlock(budget, entries: 100_000);
        using MemoryBudget.Lease heir = budget.Admit(1, CancellationToken.None), other = budget.Admit(1, CancellationToken.None);
        heir.Trim();

        Assert.NotSame(block, other.Tables.Lend(100_000, 0).Values);
        Assert.Same(block, heir.Tables.Lend(100_000, 0).Values);
        other.Require(15_200_000, CancellationToken.None);
        Assert.Throws<OperationCanceledException>(() => other.Require(15_200_001, new CancellationToken(canceled: true)));
    }

    [Fact]
    public void Spare_tables_give_way_to_a_target_that_needs_their_room()
    {
        var budget = new MemoryBudget(16_000_000);
        using MemoryBudget.Lease growing = budget.Admit(1, CancellationToken.None);
        LeaveBlock(budget, entries: 100_000);
        growing.Require(16_000_000, CancellationToken.None);
        growing.Dispose();

        using MemoryBudget.Lease first = budget.Admit(1, CancellationToken.None), second = budget.Admit(1, CancellationToken.None);
        Assert.Equal((0, 0), (first.Tables.Bytes, second.Tables.Bytes));
    }

    [Fact]
    public async Task Growing_leases_neither_exceed_the_limit_nor_deadlock()
    {
        var budget = new MemoryBudget(100);
        int inUse = 0;
        void Grow(int need)
        {
            int used = 0;
            using MemoryBudget.Lease lease = budget.Admit(estimate: 5, CancellationToken.None);
            try
            {
                for (; used < need; used += 10)
                {
                    lease.Require(used + 10, CancellationToken.None);
                    Assert.InRange(Interlocked.Add(ref inUse, 10), 10, 100);
                    Thread.Yield();
                }
            }
            catch (OverBudgetException givingWay)
            {
                Assert.True(givingWay.CanEverFit);
            }
            finally
            {
                Interlocked.Add(ref inUse, -used);
            }
        }

        await Task.WhenAll(Enumerable.Range(0, 6).Select(seed => Task.Factory.StartNew(
            () => new Random(seed).GetItems([20, 50, 90, 100], 100).ToList().ForEach(Grow),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default))).WaitAsync(TimeSpan.FromMinutes(2));
    }

    private static double[] LeaveBlock(MemoryBudget budget, int entries)
    {
        using MemoryBudget.Lease lease = budget.Admit(1, CancellationToken.None);
        return lease.Tables.Lend(entries, 0).Values;
    }
}
