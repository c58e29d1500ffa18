using SidechainLR.Solver;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Running;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages;

/// <summary>Starts a target's solve, with dead-end elimination.</summary>
/// <param name="run">The run.</param>
/// <param name="saveCheckpoint">Takes the checkpoints of the solve, from this stage to the last, to the store.</param>
internal sealed class PruneStage(RunContext run, Action<StoreUpdate> saveCheckpoint)
{
    // Even with none of the limit left, the solver gives an assignment and a bound.
    private const double LeastSeconds = 1e-6;

    public void Run(Job job)
    {
        run.ActiveTargets.Enter(job.Target.Label, "pruning");
        SolverOptions options = run.Settings.Solver with
        {
            TimeLimit = TimeLeft(job),
            Threads = Math.Min(run.Cores.Cores, Environment.ProcessorCount),
            FreeThreads = run.Cores.Share,
            Tables = job.Lease!.Tables,
            MayHold = BudgetedReader.SolverAllowance(job.Lease),
            Resume = job.Decision.Resume is { } unfinished ? CheckpointOf(run.ReadBack(unfinished)) : null,
        };
        job.Pruned = GmecSolver.Prune(job.Input!.Named.Energies, options, new SolveWatcher(run, job, saveCheckpoint), run.Stop.Token);
    }

    private static Checkpoint CheckpointOf(StoredAnswer answer) =>
        new(answer.Assignments.FirstOrDefault()?.Rotamers, answer.Row.LowerBound ?? double.NegativeInfinity);

    // Reading counts against the limit.
    private TimeSpan? TimeLeft(Job job) =>
        run.Settings.Solver.TimeLimit is { } limit
            ? TimeSpan.FromSeconds(Math.Max(limit.TotalSeconds - job.ReadSeconds, LeastSeconds))
            : null;
}
