using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Running;

/// <summary>What the stages of one run share.</summary>
internal sealed class RunContext
{
    private volatile Exception? _fault;

    public required AnswerSettings Settings { get; init; }

    public required TimeSpan CheckpointInterval { get; init; }

    /// <summary>This release and its commit, as <see cref="KnownAnswer.Release"/> gives them.</summary>
    public required string Release { get; init; }

    /// <summary>A new store is still being created while the first targets are read.</summary>
    public required Task<ResultStore> Store { get; init; }

    public required Catalog Catalog { get; init; }

    public required ReusePlanner Planner { get; init; }

    public required UpdateFactory Updates { get; init; }

    public required AnswerFactory Answers { get; init; }

    public required OutputFolder? Outputs { get; init; }

    public required ActiveTargetLog ActiveTargets { get; init; }

    public required CoreBudget Cores { get; init; }

    public required MemoryBudget Memory { get; init; }

    public required Tally Tally { get; init; }

    public required IRunLog Log { get; init; }

    /// <summary>Cancelled by a signal, or by a fault of the store.</summary>
    public required CancellationTokenSource Stop { get; init; }

    /// <summary>The fault of the store that ended the run, if any.</summary>
    public Exception? Fault => _fault;

    /// <summary>Stops the run, since what it finds can no longer be stored.</summary>
    public void Abort(Exception fault)
    {
        _fault ??= fault;
        Stop.Cancel();
    }

    /// <summary>A stored answer with its best assignment.</summary>
    public StoredAnswer ReadBack(KnownAnswer answer) =>
        Store.GetAwaiter().GetResult().Read(connection => StoredAnswers.Read(connection, answer.Id, ranks: 1));
}
