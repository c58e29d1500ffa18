namespace SidechainLR.Pipeline.Cluster;

/// <summary>What the user asks of Slurm. Null leaves the choice to the cluster.</summary>
internal sealed record Resources
{
    public string? Partition { get; init; }

    public string? Time { get; init; }

    public string? Memory { get; init; }

    public int? Cpus { get; init; }

    /// <summary>The most shards that run at one time.</summary>
    public int? AtOnce { get; init; }

    public IReadOnlyList<SbatchOption> Further { get; init; } = [];

    /// <summary>What the job array is to wait for.</summary>
    public string? Dependency => ValueOf(SbatchOption.Dependency);

    /// <summary>Whether Slurm is left to choose among clusters, by an option or by the variables that stand for it.</summary>
    public bool HasSeveralClusters =>
        (ValueOf(SbatchOption.Clusters) ?? Variable("SBATCH_CLUSTERS") ?? Variable("SLURM_CLUSTERS")) is { } clusters
        && (clusters.Contains(',') || clusters.Equals("all", StringComparison.OrdinalIgnoreCase));

    public bool HasMemoryPerCpu => ValueOf("--mem-per-cpu") is not null;

    private static string? Variable(string name) => Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    // Of two, sbatch takes the later.
    private string? ValueOf(string name) => Further.LastOrDefault(option => option.Name == name)?.Value;
}
