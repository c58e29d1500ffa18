using System.Diagnostics;
using SidechainLR.Solver;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages;

/// <summary>Waits for memory, then parses and hashes a target in one pass. This hash is the one that is stored.</summary>
internal sealed class ReadStage(RunContext run)
{
    public void Run(Job job)
    {
        long started = Stopwatch.GetTimestamp();
        SolverOptions solver = run.Settings.Solver;
        var reader = new BudgetedReader(run.Settings.Packing, run.Memory)
        {
            Threads = run.Cores.Share(),
            ListedAssignments = solver.Top ?? (solver.Window is null ? 0 : SolverOptions.ListCap),
            Admitted = () =>
            {
                started = Stopwatch.GetTimestamp();
                run.ActiveTargets.Enter(job.Target.Label, "reading");
            },
        };
        (job.Parsed, job.Lease) = reader.Parse(job.Target, job.Shared, run.Stop.Token);
        job.ReadSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;

        // A decision holds only for the content that it was made for.
        if (job.Decision.Fingerprint != job.Parsed.Fingerprint)
        {
            job.Decision = new ReuseDecision { Fingerprint = job.Parsed.Fingerprint };
        }
    }
}
