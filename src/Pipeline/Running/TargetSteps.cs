using System.Diagnostics;
using SidechainLR.Solver;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Store;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Running;

/// <summary>What each block up to the solver does with a job.</summary>
internal sealed class TargetSteps(RunContext run)
{
    public void Fingerprint(Job job)
    {
        Target target = job.Target;
        job.IsOwnOutput = target is { IsNamed: false, IsStructure: true } && OwnOutput.IsPackedStructure(target.Path);
        if (!job.IsOwnOutput)
        {
            job.Plan = run.Planner.Decide(target, job.MayWait, run.Stop.Token);
            job.LacksOutput = job.Plan.Reuse is { Energy: not null } answer && run.Outputs?.IsCurrent(target, answer, run.Stop.Token) == false;
        }
    }

    public void Read(Job job)
    {
        long started = Stopwatch.GetTimestamp();
        (job.Problem, job.Lease) = BudgetedReader.Read(
            job.Target,
            run.Settings.Packing,
            run.Memory,
            run.Cores.Share(),
            run.Stop.Token,
            admitted: () =>
            {
                started = Stopwatch.GetTimestamp();
                run.Flights.Enter(job.Target.Path, "reading");
            },
            listed: run.Settings.Solver.Top ?? (run.Settings.Solver.Window is null ? 0 : SolverOptions.ListCap));
        job.ReadSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;

        // A plan holds only for the content that it was made for.
        if (job.Plan.Fingerprint != job.Problem.Fingerprint)
        {
            job.Plan = new Plan { Fingerprint = job.Problem.Fingerprint };
        }
    }

    public void Prune(Job job, Action<Outcome> saveCheckpoint)
    {
        run.Flights.Enter(job.Target.Path, "pruning");
        SolverOptions options = run.Settings.Solver with
        {
            // Reading counts against the limit. Even with none of it left, the solver gives an assignment and a bound.
            TimeLimit = run.Settings.Solver.TimeLimit is { } limit ? TimeSpan.FromSeconds(Math.Max(limit.TotalSeconds - job.ReadSeconds, 1e-6)) : null,
            Threads = Math.Min(run.Cores.Cores, Environment.ProcessorCount),
            FreeThreads = run.Cores.Share,
            Tables = job.Lease!.Tables,
            Resume = job.Plan.Resume is { } unfinished ? CheckpointOf(run.ReadBack(unfinished)) : null,
        };
        job.Pruned = GmecSolver.Prune(job.Problem!.File.Energies, options, new SolveWatcher(run, job, saveCheckpoint), run.Stop.Token);
    }

    public void Link(Job job)
    {
        run.Flights.Enter(job.Target.Path, "building D' and N+");
        (job.Linked, job.Pruned) = (GmecSolver.Link(job.Pruned!), null);
    }

    public void Solve(Job job)
    {
        run.Flights.Enter(job.Target.Path, "solving");
        (job.Solution, job.Linked) = (GmecSolver.Solve(job.Linked!), null);
    }

    private static Checkpoint CheckpointOf(StoredAnswer answer) =>
        new(answer.Assignments.FirstOrDefault()?.Rotamers, answer.Row.LowerBound ?? double.NegativeInfinity);
}
