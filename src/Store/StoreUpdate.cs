namespace SidechainLR.Store;

/// <summary>What a run has to record about one input: a new answer, or that a stored one stands.</summary>
/// <param name="Path">The input's absolute path.</param>
/// <param name="Target">Its name.</param>
/// <param name="Reason">One of <see cref="Reasons"/>.</param>
internal sealed record StoreUpdate(string Path, string Target, string Reason)
{
    public Part Part { get; init; }

    /// <summary>The store holds parts of this file that it no longer has.</summary>
    public bool RetiresParts { get; init; }

    /// <summary>The file that <c>--sequences</c> gave it.</summary>
    public string? SequencePath { get; init; }

    public string Label => Part.Label(Path, Part.Number);

    public Answer? Fresh { get; init; }

    public KnownAnswer? Reused { get; init; }

    /// <summary>The path of the row that this input takes over.</summary>
    public string? MovedFrom { get; init; }

    /// <summary>Warnings about this path, not about its content.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>The file that was just written for this answer.</summary>
    public OutputFile? Output { get; init; }

    public string Status => Fresh?.Row.Status ?? Reused!.Status;

    public bool IsCheckpoint => Fresh?.Row.StopReason == Stops.Checkpoint;

    /// <summary>A fresh answer has an id once it is stored.</summary>
    public long AnswerId => Fresh?.Row.Id ?? Reused!.Id;
}

internal sealed record OutputFile(string Path, string ContentHash);
