using SidechainLR.Store;

namespace SidechainLR.Stages.Targets;

/// <summary>What to do about a target. With nothing set: solve it from the start.</summary>
internal sealed record ReuseDecision
{
    /// <summary>The target's content, if it had to be hashed to decide.</summary>
    public Fingerprint? Fingerprint { get; init; }

    /// <summary>A stored answer that stands.</summary>
    public KnownAnswer? Reuse { get; init; }

    /// <summary>An unfinished answer to continue from.</summary>
    public KnownAnswer? Resume { get; init; }

    /// <summary>A proof that is being redone under --force, and that only another proof may replace.</summary>
    public KnownAnswer? Proof { get; init; }

    /// <summary>A copy is being solved in this run: ask again when it is stored.</summary>
    public bool Wait { get; init; }
}
