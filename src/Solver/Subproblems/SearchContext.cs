using System.Collections.Concurrent;
using SidechainLR.Solver.Control;

namespace SidechainLR.Solver.Subproblems;

/// <summary>What the steps that work on one capped problem share. It translates their energies for <see cref="Convergence"/>.</summary>
internal sealed class SearchContext(EnergySet energies, CappedEnergies capped, double tolerance, WorkBudget budget, Convergence convergence)
{
    public WorkBudget Budget => budget;

    /// <summary>The gap at which a method may stop.</summary>
    public double Tolerance => tolerance;

    /// <inheritdoc cref="CappedEnergies.Noise"/>
    public double Noise { get; } = capped.Noise;

    /// <summary>A bound that reaches this proves that no assignment is allowed.</summary>
    public double Ceiling { get; } = Math.Min(
        capped.Ceiling, energies.Limit - capped.Offset + (4 * capped.Noise) + (CappedEnergies.LastBits * Math.Abs(capped.Offset)));

    /// <summary>Room for the tables of search nodes.</summary>
    public TableStack NodeTables { get; private init; } = new(budget.Pool);

    /// <summary>An assignment in the energy set's indices, which subproblems are lifted into.</summary>
    public int[] Rotamers { get; } = new int[energies.PositionCount];

    // As many as were in use at once.
    private ConcurrentStack<TableStack> SpareTables { get; init; } = new();

    /// <summary>Empty room for tables, to be handed to <see cref="ReturnTables"/>.</summary>
    public TableStack BorrowTables() => SpareTables.TryPop(out TableStack? spare) ? spare : new TableStack(budget.Pool);

    public void ReturnTables(TableStack tables)
    {
        tables.Clear();
        SpareTables.Push(tables);
    }

    /// <summary>Runs independent tasks on the free threads, each with a context of its own, and returns their results and work.</summary>
    public (T Result, long Work)[] SideBySide<T>(int count, Func<int, SearchContext, T> task)
    {
        var results = new T[count];
        int unfinished = count;
        WorkBudget[] forks = [.. results.Select(_ => budget.Fork(() => Volatile.Read(ref unfinished)))];
        budget.Share(count, k =>
        {
            var own = new SearchContext(energies, capped, tolerance, forks[k], convergence)
            {
                NodeTables = BorrowTables(),
                SpareTables = SpareTables,
            };
            results[k] = task(k, own);
            ReturnTables(own.NodeTables);
            Interlocked.Decrement(ref unfinished);
        });
        Array.ForEach(forks, budget.Join);
        return [.. results.Zip(forks, (result, fork) => (result, fork.Work))];
    }

    /// <summary>Offers <see cref="Rotamers"/> as the best assignment.</summary>
    public void Offer() => convergence.Offer(Rotamers);

    /// <inheritdoc cref="Convergence.WithTriangles"/>
    public void NoteTriangles(bool inUse) => convergence.WithTriangles = inUse;

    /// <summary>Ends an iteration with a bound on the capped problem.</summary>
    public void Record(double bound, double? step = null)
    {
        // Rounding the sum to nearest could put it above an energy that was summed in another order.
        convergence.Raise(Math.BitDecrement(capped.Offset + (bound - Noise)));
        convergence.Record(step);
    }
}
