using SidechainLR.Packing.Models;
using SidechainLR.Solver;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages;

/// <summary>The last stage before the store: turns a job into what is recorded of it, and writes its file for <c>--out</c>.</summary>
internal sealed class AnswerStage(RunContext run)
{
    /// <summary>Returns null where there is nothing to record.</summary>
    public StoreUpdate? Run(Job job)
    {
        try
        {
            return job.Fault is null ? Succeed(job) : Fail(job, job.Fault);
        }
        catch (Exception fault)
        {
            return Fail(job, fault);
        }
        finally
        {
            job.Release();
            run.ActiveTargets.Leave(job.Target.Path);
            run.Tally.Passed(job.Target, job.Decision);
        }
    }

    private StoreUpdate? Succeed(Job job)
    {
        if (job.IsOwnOutput)
        {
            run.Tally.Skip(SkipCause.OwnOutput);
            return null;
        }

        if (job.Decision.Wait)
        {
            return null;
        }

        if (job.Decision.Reuse is { } standing)
        {
            StoreUpdate reused = run.Updates.Reusing(job.Target, standing);
            return standing.Energy is null ? WithoutOutput(reused, job)
                : WithOutput(reused, job, job.LacksOutput ? () => run.ReadBack(standing).Assignments.First().Rotamers : null, model: null);
        }

        Solution solution = job.Solution!;
        if (solution.StopReason == StopReason.Cancelled && (solution.Best is null || job.Decision.Proof is not null))
        {
            return null;
        }

        if (solution.StopReason == StopReason.TimeLimit && job.Decision.Proof is { } proof)
        {
            return run.Updates.Reusing(job.Target, proof);
        }

        Answer answer = run.Answers.Solved(job.Input!, solution, run.Stop.Token, out PackedModel? model);
        answer.Row.ReadSeconds = job.ReadSeconds;
        StoreUpdate update = run.Updates.Replacing(job.Target, answer);
        return solution.Best is not { } best ? WithoutOutput(update, job)
            : answer.Row.StopReason != Stops.Interrupted ? WithOutput(update, job, () => best.Choice, model)
            : update;
    }

    private StoreUpdate? Fail(Job job, Exception fault)
    {
        Target target = job.Target;
        KnownAnswer? earlier = run.Catalog.ForPath(target.Path);
        switch (fault)
        {
            case OperationCanceledException:
                return null;
            case StoreException storeFault:
                run.Abort(storeFault);
                return null;

            // A file that was an input last night and is none tonight has been damaged, and must not keep its answer in silence.
            case ContentException { Fault.IsForeign: true } when !target.IsNamed && earlier is null or { Failure: Failures.Foreign }:
                run.Log.Skipped(target, fault.Message, run.Tally.Skip(SkipCause.Foreign));
                return null;

            // Deleted since it was found: it keeps its row, as it would have a moment earlier.
            case FileNotFoundException or DirectoryNotFoundException
                when earlier is { Status: not Statuses.Failed } && !Path.Exists(target.Path):
                run.Log.Skipped(target, "it was deleted during the run, and keeps its row", run.Tally.Skip(SkipCause.Vanished));
                return null;

            // Lack of memory says nothing about the content, so what is known of that stays.
            case OverBudgetException when (job.Decision.Proof ?? job.Decision.Resume) is { } known:
                run.Log.Note($"{target.Path}: keeps its earlier answer, because {fault.Message}", Severity.TargetFault);
                return run.Updates.Reusing(target, known);
            default:
                Answer failure = run.Answers.Failed(target, fault, job.Decision.Fingerprint);
                if (failure.Row.Failure == Failures.Foreign && !target.IsNamed)
                {
                    failure.Row.Failure = Failures.Content;
                }

                StoreUpdate failed = run.Updates.Replacing(target, failure);
                return failure.Row.Failure == Failures.Content ? WithoutOutput(failed, job) : failed;
        }
    }

    // Last night's file would pass for the answer to tonight's content.
    private StoreUpdate WithoutOutput(StoreUpdate update, Job job)
    {
        try
        {
            if (run.Outputs?.Withdraw(job.Target) == true)
            {
                string path = run.Outputs.PathFor(job.Target);
                run.Log.Note($"{job.Target.Path}: has no assignment now, so its earlier {path} was removed", Severity.Notice);
            }
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            string path = run.Outputs!.PathFor(job.Target);
            run.Log.Note($"{path} is out of date, and cannot be removed: {FileFaults.Describe(fault)}", Severity.RunFault);
        }

        return update;
    }

    // The answer is stored whatever becomes of its file. With no rotamers, the file is current.
    private StoreUpdate WithOutput(StoreUpdate update, Job job, Func<int[]>? rotamers, PackedModel? model)
    {
        if (run.Outputs is not { } outputs)
        {
            return update;
        }

        string? trouble = outputs.Objection(job.Target);
        Severity severity = Severity.TargetFault;
        try
        {
            if (trouble is null)
            {
                return rotamers is null
                    ? update
                    : update with { Output = outputs.Write(job.Target, stream => Write(stream, job, rotamers(), model)) };
            }
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentOutOfRangeException)
        {
            trouble = $"{outputs.PathFor(job.Target)} cannot be written: {FileFaults.Describe(fault)}; "
                + "the same command writes it once that is mended";
            severity = Severity.RunFault;
        }

        run.Log.Note($"{job.Target.Path}: {trouble}", severity);
        return update;
    }

    private static void Write(Stream stream, Job job, int[] rotamers, PackedModel? model)
    {
        if (job.Input?.Packing is { } packing)
        {
            packing.Write(stream, [model ?? packing.Build(rotamers)], marginByPosition: null);
        }
        else
        {
            OwnOutput.WriteSolution(stream, rotamers);
        }
    }
}
