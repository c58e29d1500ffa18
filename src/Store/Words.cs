namespace SidechainLR.Store;

/// <summary>The values of <c>results.status</c>.</summary>
internal static class Statuses
{
    public const string Optimal = "optimal";
    public const string Feasible = "feasible";
    public const string Infeasible = "infeasible";
    public const string Unknown = "unknown";
    public const string Failed = "failed";

    public static IReadOnlyList<string> All { get; } = [Optimal, Feasible, Infeasible, Unknown, Failed];
}

/// <summary>The values of <c>results.stop_reason</c>.</summary>
internal static class Stops
{
    public const string Finished = "finished";
    public const string TimeLimit = "time limit";
    public const string Interrupted = "interrupted";

    /// <summary>Saved during a solve that is still going, or that died.</summary>
    public const string Checkpoint = "checkpoint";
}

/// <summary>The values of <c>results.failure</c>. Only a failure of content stands until something changes.</summary>
internal static class Failures
{
    public const string Content = "content";

    /// <summary>The file is plainly no input.</summary>
    public const string Foreign = "foreign";
    public const string Io = "io";
    public const string Memory = "memory";

    /// <summary>A fault in this program.</summary>
    public const string Internal = "internal";
}

/// <summary>The values of <c>results.list_status</c> and <c>results.margins_status</c>.</summary>
internal static class ListStates
{
    public const string Complete = "complete";
    public const string Capped = "capped";
    public const string Unfinished = "unfinished";
}

/// <summary>The values of <c>results.reason</c>: why a run reused a target's answer, or made a new one.</summary>
internal static class Reasons
{
    public const string Unchanged = "unchanged";
    public const string Moved = "moved";
    public const string Copy = "copy";
    public const string AnsweredBefore = "answered before";

    public const string New = "new";
    public const string ContentChanged = "content changed";
    public const string SettingsChanged = "settings changed";
    public const string ReleaseChanged = "release changed";
    public const string Continued = "continued";
    public const string Retried = "retried";
    public const string Forced = "forced";
}

/// <summary>The values of <c>runs.state</c>.</summary>
internal static class RunStates
{
    public const string Running = "running";
    public const string Finished = "finished";
    public const string Interrupted = "interrupted";

    /// <summary>Ended by a fault of the store.</summary>
    public const string Stopped = "stopped";
    public const string Died = "died";
}
