using SidechainLR.Solver;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages.Running;

/// <summary>One target on its way through the graph. Each stage fills in the next part, and one stage at a time holds it.</summary>
internal sealed class Job(Target target, bool mayWait)
{
    public Target Target => target;

    /// <summary>Whether it may be put off until a copy of it is stored.</summary>
    public bool MayWait => mayWait;

    /// <summary>What it has in common with the other parts of its file.</summary>
    public SharedInput Shared { get; set; } = new();

    public ReuseDecision Decision { get; set; } = new();

    /// <summary>It is one of this program's own outputs.</summary>
    public bool IsOwnOutput { get; set; }

    /// <summary>Its answer stands, but the file of <c>--out</c> is missing or stale.</summary>
    public bool LacksOutput { get; set; }

    public MemoryBudget.Lease? Lease { get; set; }

    public ParsedInput? Parsed { get; set; }

    public LoadedInput? Input { get; set; }

    /// <summary>Reading, and computing a structure's energies.</summary>
    public double ReadSeconds { get; set; }

    public PrunedSet? Pruned { get; set; }

    public LinkedSet? Linked { get; set; }

    public Solution? Solution { get; set; }

    /// <summary>What went wrong. A failure is a value that flows on, so that no block ever faults.</summary>
    public Exception? Fault { get; set; }

    /// <summary>A packed structure is written from its input, so that is read even where the answer stands.</summary>
    public bool NeedsReading =>
        Fault is null && !IsOwnOutput && !Decision.Wait && (Decision.Reuse is null || (LacksOutput && target.IsStructure));

    public bool NeedsSolving => Fault is null && Decision.Reuse is null;

    /// <summary>Lets go of the tables, which a block may otherwise keep alive through its last message.</summary>
    public void Release()
    {
        Shared = new SharedInput();
        Parsed = null;
        Input = null;
        Pruned = null;
        Linked = null;
        Solution = null;
        Fault = null;
        Lease?.Dispose();
    }
}
