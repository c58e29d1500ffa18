using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages;

/// <summary>Looks a target up by its content and the settings, and decides whether it needs solving.</summary>
internal sealed class FingerprintStage(RunContext run)
{
    public void Run(Job job)
    {
        Target target = job.Target;
        job.IsOwnOutput = target is { IsNamed: false, IsStructure: true } && OwnOutput.IsPackedStructure(target.Path);
        if (job.IsOwnOutput)
        {
            return;
        }

        job.Decision = run.Planner.Decide(target, job.MayWait, run.Stop.Token, job.Shared);
        if (job.Decision.Reuse is { Energy: not null } answer && target.Model is null && run.Outputs is { } outputs)
        {
            job.LacksOutput = !outputs.IsCurrent(target, answer.Id, run.Stop.Token);
        }
    }
}
