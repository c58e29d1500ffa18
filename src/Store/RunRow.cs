namespace SidechainLR.Store;

/// <summary>A row of table <c>run</c>.</summary>
internal sealed record RunRow
{
    public long Id { get; set; }

    public string Uid { get; set; } = "";

    public string State { get; set; } = RunStates.Running;

    public string StartedAt { get; set; } = "";

    public string? FinishedAt { get; set; }

    public string Release { get; set; } = "";

    public string? CommitId { get; set; }

    public string Host { get; set; } = "";

    public int Pid { get; set; }

    public string Arguments { get; set; } = "[]";

    public string? Shard { get; set; }

    public int Targets { get; set; }

    public int Solved { get; set; }

    public int Reused { get; set; }

    public int Failed { get; set; }

    public int Skipped { get; set; }

    public int? ExitCode { get; set; }

    public string? Notes { get; set; }
}
