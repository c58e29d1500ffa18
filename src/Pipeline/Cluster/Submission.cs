using System.Diagnostics;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Files;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>Prints or submits a submission's jobs, and waits for them.</summary>
internal sealed class Submission(SubmissionPlan plan, Streams streams)
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestQueryInterval = TimeSpan.FromMinutes(1);

    private readonly SubmissionFolder _submission = plan.Submission;

    public void Print() => Chain((job, role) =>
    {
        string call = Wording.Printable(Shell.Join(Slurm.SubmitCall(job, _submission)));
        streams.Out.WriteLine($"# The {role}: {call}\n{job.Script}");
        string name = Path.GetFileNameWithoutExtension(job.File).Replace('-', '_').ToUpperInvariant();
        return new JobId($"{name}_JOB", plan.Resources.HasSeveralClusters ? $"{name}_CLUSTER" : null);
    });

    /// <summary>Submits all the jobs or none, and returns the last.</summary>
    /// <exception cref="UsageException">Slurm is absent, or refused a job.</exception>
    /// <exception cref="StoreException">The store's folder cannot be written.</exception>
    public JobId Submit()
    {
        Slurm.Require();
        LeaveWal();
        var submitted = new List<(JobId Id, string Role)>();
        try
        {
            Chain((job, role) =>
            {
                Save(job);
                submitted.Add((Slurm.Submit(job, _submission, streams), role));
                return submitted[^1].Id;
            });
        }
        catch (Exception fault) when (fault is UsageException or StoreException)
        {
            submitted.ForEach(job => Slurm.Cancel(job.Id));

            // A job that had started may have left work here, for the next submission to merge.
            if (submitted.Count == 0 && Directory.Exists(_submission.Folder))
            {
                Directory.Delete(_submission.Folder, recursive: true);
            }

            throw;
        }

        streams.Out.WriteLine($"Submitted {string.Join(", ", submitted.Select(job => $"the {job.Role} as job {job.Id.Number}"))}.");
        streams.Out.WriteLine($"Scripts and logs are in {Wording.Printable(_submission.Folder)}");
        streams.Out.Flush();
        return submitted[^1].Id;
    }

    /// <summary>
    /// Returns the submission's exit code, which the merge job leaves in a file. The queue only tells whether that can still come.
    /// </summary>
    public int Wait(JobId merge, Interruption interruption)
    {
        long started = Stopwatch.GetTimestamp();
        TimeSpan nextQuery = TimeSpan.FromSeconds(1);
        bool ended = false;
        while (!ended && _submission.ExitCode is null)
        {
            if (interruption.Token.WaitHandle.WaitOne(LookInterval))
            {
                streams.Say($"No longer waiting. The jobs go on; 'scancel --name={plan.JobName}' ends them.");
                return interruption.ExitCode!.Value;
            }

            // The longer the submission, the rarer the queries, which burden the controller.
            if (Stopwatch.GetElapsedTime(started) is var waited && waited >= nextQuery)
            {
                ended = Slurm.HasEnded(merge, plan.JobName);
                nextQuery = waited + (waited / 2 < LongestQueryInterval ? waited / 2 : LongestQueryInterval);
            }
        }

        string log = Path.Combine(_submission.Folder, SubmissionFolder.MergeLog);
        streams.Out.Write(File.Exists(log) ? File.ReadAllText(log) : "");
        if (_submission.ExitCode is { } code)
        {
            return code;
        }

        streams.Say(
            $"Merge job {merge.Number} was cancelled or died. The shards' work is kept: submit again, or run "
            + Shell.Join(["sidechainlr", "merge", "--night", _submission.Name, "--db", _submission.Store]));
        return ExitCodes.TargetFailed;
    }

    // If the last submission has ended, so have all before it.
    private static bool IsBehind(List<SubmissionFolder> submissions) =>
        submissions is [.., { ExitCode: null }] || submissions.Any(submission => submission.ShardStores().Any());

    // A store that was last written on a local disk is in WAL mode, in which even readers on several nodes would share one file.
    private void LeaveWal()
    {
        try
        {
            if (File.Exists(_submission.Store) && !IsBehind(SubmissionFolder.All(_submission.Store)))
            {
                using StoreLock held = StoreLock.Acquire(_submission.Store);
                StoreRetry.Run(held.StorePath, TimeSpan.Zero, () => StoreConnection.OpenForWriting(held.StorePath, onNetwork: true))
                    .Dispose();
            }
        }
        catch (StoreException)
        {
            streams.Say($"{_submission.Store} is in use or read-only. The merge job will need to write to it.");
        }
    }

    private void Chain(Func<BatchJob, string, JobId> submit)
    {
        List<SubmissionFolder> earlier = SubmissionFolder.All(_submission.Store);
        JobId? catchUp = null;
        if (IsBehind(earlier))
        {
            plan.RequireQueueing();
            catchUp = submit(plan.CatchUp(earlier[^1]), "merge of earlier submissions");
        }

        JobId array = submit(plan.Shards(catchUp), $"array of {Wording.Count(_submission.Shards, "shard")}");
        submit(plan.Merge(array), "merge");
    }

    private void Save(BatchJob job)
    {
        try
        {
            _submission.Write(job.File, job.Script);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            throw StoreException.FromFolder(fault, _submission.Store);
        }
    }
}
