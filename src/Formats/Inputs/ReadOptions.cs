using SidechainLR.Solver.Model;

namespace SidechainLR.Formats.Inputs;

/// <summary>The resources that reading one input may use.</summary>
internal sealed record ReadOptions
{
    /// <summary>The most threads to use. The result does not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>
    /// Called before a reader allocates, with the total bytes that it will then hold. It may wait for memory to become
    /// free, or throw if the target can never fit.
    /// </summary>
    public Action<long>? Reserve { get; init; }

    /// <summary>Lends the room for the tables.</summary>
    public TablePool Tables { get; init; } = new(mostBytes: 0);

    public CancellationToken Cancellation { get; init; }
}
