using SidechainLR.Pipeline.Settings;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Store;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Running;

/// <summary>What the stages of one run share.</summary>
internal sealed class RunContext
{
    public required RunSettings Settings { get; init; }

    /// <summary>A new store is still being created while the first targets are read.</summary>
    public required Task<ResultStore> Store { get; init; }

    public required Catalog Catalog { get; init; }

    public required Planner Planner { get; init; }

    public required AnswerFactory Answers { get; init; }

    public required OutputFolder? Outputs { get; init; }

    public required FlightLog Flights { get; init; }

    public required CoreBudget Cores { get; init; }

    public required MemoryBudget Memory { get; init; }

    /// <summary>Cancelled by a signal, or by a fault of the store.</summary>
    public required CancellationTokenSource Stop { get; init; }

    /// <summary>A stored answer with its best assignment.</summary>
    public StoredAnswer ReadBack(KnownAnswer answer) => Store.GetAwaiter().GetResult().Read(connection => StoredAnswers.Read(connection, answer.Id, ranks: 1));
}
