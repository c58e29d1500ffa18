using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>How a submission went, from what its shards' runs recorded.</summary>
internal sealed class SubmissionOutcome
{
    private readonly SubmissionFolder _submission;
    private readonly IReadOnlyList<RunRow> _runs;

    // Each shard's last run. One that was requeued has several; one that never started has none.
    private readonly RunRow?[] _last;

    /// <param name="submission">The submission.</param>
    /// <param name="runs">Its runs, in the order of their starts.</param>
    public SubmissionOutcome(SubmissionFolder submission, IReadOnlyList<RunRow> runs)
    {
        _submission = submission;
        _runs = runs;
        ILookup<string?, RunRow> byShard = runs.ToLookup(run => run.Shard);
        _last = [.. Enumerable.Range(0, submission.Shards)
            .Select(index => byShard[new Shard(index, submission.Shards).ToString()].LastOrDefault())];
    }

    /// <summary>A fault of any shard, else the highest code. A shard that died or never ran has left targets without an answer.</summary>
    public int ExitCode =>
        _last.Any(run => run?.ExitCode == ExitCodes.Fault) ? ExitCodes.Fault : _last.Max(run => run?.ExitCode ?? ExitCodes.TargetFailed);

    public IEnumerable<string> Summary()
    {
        int finished = _last.Count(run => run?.State == RunStates.Finished);
        yield return $"{finished} of {Wording.Count(_last.Length, "shard")} finished: "
            + $"{_runs.Sum(run => run.Solved)} solved, {_last.Sum(run => run?.Reused)} reused, {_last.Sum(run => run?.Failed)} failed.";
        foreach ((int index, RunRow? run) in _last.Index().Where(shard => shard.Item?.ExitCode != ExitCodes.Success))
        {
            string log = Path.Combine(_submission.Folder, _submission.ShardLog($"{index}"));
            string what = run is null ? "did not start" : run.ExitCode is null ? "died" : $"{run.State} with exit code {run.ExitCode}";
            yield return $"Shard {index}: {what}{(File.Exists(log) ? $"; see {log}" : ".")}";
        }

        if (finished < _last.Length)
        {
            yield return "What was solved is kept. Submitting again solves the rest.";
        }
    }
}
