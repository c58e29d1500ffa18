using System.Diagnostics;
using SidechainLR.Stages.Running;

namespace SidechainLR.Stages;

/// <summary>Computes a structure's rotamers and their energies. An energy set already has them, and passes through.</summary>
internal sealed class EnergiesStage(RunContext run)
{
    public void Run(Job job)
    {
        if (job.Target.IsStructure)
        {
            run.ActiveTargets.Enter(job.Target.Label, "computing energies");
            if (!run.Tally.IgnoredInput && job.Parsed!.Structure!.IgnoresUsefulInput)
            {
                run.Tally.IgnoredInput = true;
            }
        }

        long started = Stopwatch.GetTimestamp();
        job.Input = job.Parsed!.WithEnergies();
        job.Parsed = null;
        job.ReadSeconds += Stopwatch.GetElapsedTime(started).TotalSeconds;
    }
}
