using SidechainLR.Solver;
using SidechainLR.Stages.Running;

namespace SidechainLR.Stages;

/// <summary>Finds and proves the optimum by the chosen method, with the lists and margins that were asked for.</summary>
internal sealed class SolveStage(RunContext run)
{
    public void Run(Job job)
    {
        run.ActiveTargets.Enter(job.Target.Label, "solving");
        job.Solution = GmecSolver.Solve(job.Linked!);
        job.Linked = null;
    }
}
