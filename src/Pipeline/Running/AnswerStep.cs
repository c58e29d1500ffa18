using SidechainLR.Pipeline.Commands;
using SidechainLR.Solver;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Store;
using SidechainLR.Stages.Structures;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Running;

/// <summary>The last stage before the store: turns a job into what is recorded of it, and writes its file for <c>--out</c>.</summary>
internal sealed class AnswerStep(RunContext run, Recorder recorder)
{
    /// <summary>Returns null where there is nothing to record.</summary>
    public Outcome? Conclude(Job job)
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
            run.Flights.Leave(job.Target.Path);
            recorder.Tally.Passed(job.Target, job.Plan);
        }
    }

    private Outcome? Succeed(Job job)
    {
        if (job.IsOwnOutput)
        {
            recorder.Tally.Skip(Skip.OwnOutput);
            return null;
        }

        if (job.Plan.Wait)
        {
            return null;
        }

        if (job.Plan.Reuse is { } standing)
        {
            Outcome reused = run.Planner.Reusing(job.Target, standing);
            return standing.Energy is null ? WithoutOutput(reused, job)
                : WithOutput(reused, job, job.LacksOutput ? () => run.ReadBack(standing).Assignments.First().Rotamers : null, model: null);
        }

        Solution solution = job.Solution!;
        if (solution.StopReason == StopReason.Cancelled && (solution.Best is null || job.Plan.Proof is not null))
        {
            return null;
        }

        if (solution.StopReason == StopReason.TimeLimit && job.Plan.Proof is { } proof)
        {
            return run.Planner.Reusing(job.Target, proof);
        }

        Answer answer = run.Answers.Solved(job.Problem!, solution, run.Stop.Token, out PackedModel? model);
        answer.Row.ReadSeconds = job.ReadSeconds;
        Outcome outcome = run.Planner.Replacing(job.Target, answer);
        return solution.Best is not { } best ? WithoutOutput(outcome, job)
            : answer.Row.StopReason != Stops.Interrupted ? WithOutput(outcome, job, () => best.Choice, model)
            : outcome;
    }

    private Outcome? Fail(Job job, Exception fault)
    {
        Target target = job.Target;
        KnownAnswer? earlier = run.Catalog.ForPath(target.Path);
        switch (fault)
        {
            case OperationCanceledException:
                return null;
            case StoreException storeFault:
                recorder.Abort(storeFault);
                return null;

            // A file that was an input last night and is none tonight has been damaged, and must not keep its answer in silence.
            case ContentException { Fault.IsForeign: true } when !target.IsNamed && earlier is null or { Failure: Failures.Foreign }:
                recorder.Skipped(target, Skip.Foreign, fault.Message);
                return null;

            // Deleted since it was found: it keeps its row, as it would have a moment earlier.
            case FileNotFoundException or DirectoryNotFoundException when earlier is { Status: not Statuses.Failed } && !Path.Exists(target.Path):
                recorder.Skipped(target, Skip.Vanished, "it was deleted during the run, and keeps its row");
                return null;

            // Lack of memory says nothing about the content, so what is known of that stays.
            case OverBudgetException when (job.Plan.Proof ?? job.Plan.Resume) is { } known:
                recorder.Note($"{target.Path}: keeps its earlier answer, because {fault.Message}", ExitCodes.TargetFailed);
                return run.Planner.Reusing(target, known);
            default:
                Answer failure = run.Answers.Failed(target, fault, job.Problem?.Fingerprint ?? job.Plan.Fingerprint);
                if (failure.Row.Failure == Failures.Foreign && !target.IsNamed)
                {
                    failure.Row.Failure = Failures.Content;
                }

                Outcome failed = run.Planner.Replacing(target, failure);
                return failure.Row.Failure == Failures.Content ? WithoutOutput(failed, job) : failed;
        }
    }

    // Last night's file would pass for the answer to tonight's content.
    private Outcome WithoutOutput(Outcome outcome, Job job)
    {
        try
        {
            if (run.Outputs?.Withdraw(job.Target) == true)
            {
                recorder.Note($"{job.Target.Path}: has no assignment now, so its earlier {run.Outputs.PathFor(job.Target)} was removed", ExitCodes.Success);
            }
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            recorder.Note($"{run.Outputs!.PathFor(job.Target)} is out of date, and cannot be removed: {FileFaults.Describe(fault)}", ExitCodes.Fault);
        }

        return outcome;
    }

    // The answer is stored whatever becomes of its file. With no rotamers, the file is current.
    private Outcome WithOutput(Outcome outcome, Job job, Func<int[]>? rotamers, PackedModel? model)
    {
        if (run.Outputs is not { } outputs)
        {
            return outcome;
        }

        string? trouble = outputs.Objection(job.Target);
        int exitCode = ExitCodes.TargetFailed;
        try
        {
            if (trouble is null)
            {
                return rotamers is null ? outcome : outcome with { Output = outputs.Write(job.Target, stream => Write(stream, job, rotamers(), model)) };
            }
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentOutOfRangeException)
        {
            trouble = $"{outputs.PathFor(job.Target)} cannot be written: {FileFaults.Describe(fault)}; the same command writes it once that is mended";
            exitCode = ExitCodes.Fault;
        }

        recorder.Note($"{job.Target.Path}: {trouble}", exitCode);
        return outcome;
    }

    private static void Write(Stream stream, Job job, int[] rotamers, PackedModel? model)
    {
        if (job.Problem?.Packing is { } packing)
        {
            packing.Write(stream, [model ?? packing.Build(rotamers)], marginByPosition: null);
        }
        else
        {
            OwnOutput.WriteSolution(stream, rotamers);
        }
    }
}
