using SidechainLR.Solver;
using SidechainLR.Stages.Running;

namespace SidechainLR.Stages;

/// <summary>Builds D′ and N⁺ over the rotamers that survived pruning.</summary>
internal sealed class LinkStage(RunContext run)
{
    public void Run(Job job)
    {
        run.ActiveTargets.Enter(job.Target.Label, "building D' and N+");
        job.Linked = GmecSolver.Link(job.Pruned!);
        job.Pruned = null;
    }
}
