using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages.Budgets;

/// <summary>Reads a target within the memory budget.</summary>
internal sealed class BudgetedReader(PackingOptions packing, MemoryBudget budget)
{
    // The solver works on a copy of the tables, at most as large as those that were read.
    private const int SolverFactor = 2;

    // A number takes about as many bytes as text as it does in a table.
    private const int BytesPerWeight = SolverFactor;

    // A listed assignment holds a rotamer for each position, and about as much again while the list is made.
    private const int BytesPerListedRotamer = 2 * sizeof(int);

    public int Threads { get; init; } = 1;

    /// <summary>How many assignments of the target need room too.</summary>
    public int ListedAssignments { get; init; }

    /// <summary>Called when the wait for memory is over.</summary>
    public Action? Admitted { get; init; }

    /// <summary>Tells a solver whether it may hold so many bytes: its part of the lease, and beyond that what is free now.</summary>
    public static Func<long, bool> SolverAllowance(MemoryBudget.Lease lease)
    {
        long input = lease.Needed / SolverFactor;
        return bytes => lease.TryRequire(input + bytes);
    }

    /// <summary>As <see cref="Parse"/>, and computes the energies of a structure.</summary>
    public (LoadedInput Input, MemoryBudget.Lease Lease) Load(Target target)
    {
        (ParsedInput parsed, MemoryBudget.Lease lease) = Parse(target, new SharedInput(), CancellationToken.None);
        try
        {
            return (parsed.WithEnergies(), lease);
        }
        catch
        {
            lease.Dispose();
            throw;
        }
    }

    /// <summary>Waits for room, then reads. The caller ends the lease when it has let go of the input.</summary>
    /// <exception cref="OverBudgetException">The target can never fit.</exception>
    public (ParsedInput Input, MemoryBudget.Lease Lease) Parse(Target target, SharedInput shared, CancellationToken cancellation)
    {
        ReadStructure? file = target.Part.Number == 0 ? null : shared.Structure(() => ReadWhole(target, cancellation));
        ParsedInput Read(ReadOptions options, MemoryBudget.Lease lease)
        {
            ParsedInput input = file is null ? ParsedInput.Read(target, packing, options) : ParsedInput.Plan(file, target, options);
            lease.Require(lease.Needed + ((long)BytesPerListedRotamer * ListedAssignments * input.PositionCount), cancellation);
            return input;
        }

        return WithLease(BytesPerWeight * target.Weight, Read, cancellation);
    }

    /// <summary>Reads a structure for all its parts. Each of those then counts the text in its own lease.</summary>
    /// <exception cref="OverBudgetException">The file can never fit.</exception>
    public ReadStructure ReadWhole(Target target, CancellationToken cancellation)
    {
        (ReadStructure file, MemoryBudget.Lease lease) =
            WithLease(BytesPerWeight * target.Size, (options, _) => ReadStructure.Read(target, packing, options), cancellation);
        lease.Dispose();
        return file;
    }

    private (T, MemoryBudget.Lease) WithLease<T>(
        long estimate, Func<ReadOptions, MemoryBudget.Lease, T> read, CancellationToken cancellation)
    {
        while (true)
        {
            MemoryBudget.Lease lease = budget.Admit(estimate, cancellation);
            try
            {
                Admitted?.Invoke();
                var options = new ReadOptions
                {
                    Threads = Threads,
                    Tables = lease.Tables,
                    Cancellation = cancellation,
                    Reserve = bytes => lease.Require(SolverFactor * Math.Min(bytes, long.MaxValue / SolverFactor), cancellation),
                };
                T input = read(options, lease);
                lease.Trim();
                return (input, lease);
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
