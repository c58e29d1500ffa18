using SidechainLR.Stages.Formats;
using SidechainLR.Stages.Structures;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages.Budgets;

/// <summary>Reads a target within the memory budget.</summary>
internal static class BudgetedReader
{
    // The solver works on a copy of the tables, at most as large as those that were read.
    private const int SolverFactor = 2;

    // A number takes about as many bytes as text as it does in a table.
    private const int BytesPerWeight = SolverFactor;

    // A listed assignment holds a rotamer for each position, and about as much again while the list is made.
    private const int BytesPerListedRotamer = 2 * sizeof(int);

    /// <summary>Waits for room, also for so many <c>listed</c> assignments, then reads. The caller ends the lease when it has let go of the problem.</summary>
    /// <exception cref="OverBudgetException">The target can never fit.</exception>
    public static (Problem Problem, MemoryBudget.Lease Lease) Read(
        Target target, PackingOptions packing, MemoryBudget budget, int threads, CancellationToken cancellation, Action? admitted = null, int listed = 0)
    {
        long estimate = BytesPerWeight * target.Weight;
        while (true)
        {
            MemoryBudget.Lease lease = budget.Admit(estimate, cancellation);
            try
            {
                admitted?.Invoke();
                var options = new ReadOptions
                {
                    Threads = threads,
                    Tables = lease.Tables,
                    Cancellation = cancellation,
                    Reserve = bytes => lease.Require(SolverFactor * Math.Min(bytes, long.MaxValue / SolverFactor), cancellation),
                };
                Problem problem = Problem.Read(target.Path, packing, options);
                lease.Require(lease.Needed + ((long)BytesPerListedRotamer * listed * problem.File.Energies.PositionCount), cancellation);
                lease.Trim();
                return (problem, lease);
            }
            catch (Exception fault)
            {
                lease.Dispose();
                if (fault.GetBaseException() is not OverBudgetException { CanEverFit: true } crowded)
                {
                    throw;
                }

                // Doubling bounds the number of fresh starts.
                estimate = Math.Min(budget.Limit, 2 * crowded.Needed);
            }
        }
    }
}
