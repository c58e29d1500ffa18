using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Models;
using SidechainLR.Solver;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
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
            return WithoutOutdated(job.Fault is null ? Succeed(job) : Fail(job, job.Fault), job.Target);
        }
        catch (Exception fault)
        {
            return Fail(job, fault);
        }
        finally
        {
            job.Release();
            run.ActiveTargets.Leave(job.Target.Label);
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
        KnownAnswer? earlier = run.Catalog.ForPath(target.Path, target.Part.Number);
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

            case ContentException content when earlier is null or { Status: Statuses.Failed }
                && SkipCauseOf(target, content.Fault) is { } why:
                run.Log.Skipped(target, fault.Message, run.Tally.Skip(why));
                return null;

            // Deleted since it was found: it keeps its row, as it would have a moment earlier.
            case FileNotFoundException or DirectoryNotFoundException
                when earlier is { Status: not Statuses.Failed } && !Path.Exists(target.Path):
                run.Log.Skipped(target, "it was deleted during the run, and keeps its row", run.Tally.Skip(SkipCause.Vanished));
                return null;

            // Lack of memory says nothing about the content, so what is known of that stays.
            case OverBudgetException when (job.Decision.Proof ?? job.Decision.Resume) is { } known:
                run.Log.Note($"{target.Label}: keeps its earlier answer, because {fault.Message}", Severity.TargetFault);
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

    // The models of a file share its output, which is written when all are stored.
    private RunOutputs? OutputsOf(Job job) =>
        run.Outputs is { } folder && job.Target.Model is null ? new RunOutputs(folder, run.Log) : null;

    private StoreUpdate WithoutOutput(StoreUpdate update, Job job)
    {
        OutputsOf(job)?.Withdraw(job.Target);
        return update;
    }

    // With no rotamers, the file is current.
    private StoreUpdate WithOutput(StoreUpdate update, Job job, Func<int[]>? rotamers, PackedModel? model)
    {
        Action<Stream>? write = rotamers is null ? null : stream => Write(stream, job, rotamers(), model);
        return update with { Output = OutputsOf(job)?.Write(job.Target, write) };
    }

    // A file that could not be read may well have its designs still.
    private StoreUpdate? WithoutOutdated(StoreUpdate? update, Target target)
    {
        bool isUnread = update?.Fresh?.Row.Failure is not (null or Failures.Content);
        if (update is { RetiresParts: true } && !isUnread && run.Outputs is { } folder && folder.ClaimTidying(target))
        {
            new RunOutputs(folder, run.Log).WithdrawOutdated(target);
        }

        return update;
    }

    /// <summary>Why a file that was found in a folder, and has never had an answer, is no target; null if it is one.</summary>
    private static SkipCause? SkipCauseOf(Target target, InputException fault) => target switch
    {
        { IsNamed: true } or { Part.Number: > 0, KeepsExtension: false } => null,
        { Input: null } or { Input.IsDerived: true } when fault.IsRefusedFormat => SkipCause.OtherFormat,
        { Input.IsDerived: true } when fault.HasNothingToPack || (fault.IsMisfit && target.KeepsExtension) => SkipCause.NothingToPack,
        _ => null,
    };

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
