using SidechainLR.Packing;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Solver;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Settings;

/// <summary>Everything that steers a run. <see cref="SettingTable"/> describes each setting.</summary>
internal sealed record RunSettings
{
    public IReadOnlyList<string> Paths { get; init; } = [];

    public string Store { get; init; } = StoreOption.DefaultPath;

    public string? OutputFolder { get; init; }

    public int Jobs { get; init; } = Environment.ProcessorCount;

    /// <summary>In bytes; null takes it from the machine.</summary>
    public long? MemoryLimit { get; init; }

    public TimeSpan LockWait { get; init; } = TimeSpan.FromSeconds(20);

    public TimeSpan CheckpointInterval { get; init; } = TimeSpan.FromSeconds(2);

    public bool Force { get; init; }

    public bool RetryFailed { get; init; }

    public bool Quiet { get; init; }

    public Shard? Shard { get; init; }

    /// <summary>A store whose answers are taken over, and that is never written.</summary>
    public string? Base { get; init; }

    public SolverOptions Solver { get; init; } = new() { TimeLimit = TimeSpan.FromSeconds(600) };

    /// <summary>A sequence file for all structures, or a folder with one for each.</summary>
    public string? Sequences { get; init; }

    public PackingOptions Packing { get; init; } = new();

    /// <summary>The settings that were given as flags. One of those that has no effect is an error; a shared file may hold such.</summary>
    public IReadOnlyList<Setting> Flags { get; init; } = [];

    /// <summary>What <see cref="Packer"/> takes of these settings.</summary>
    public PackingOptions OptionsForOneFile =>
        Packing with { TimeLimit = Solver.TimeLimit, Threads = Math.Min(Jobs, Environment.ProcessorCount) };

    /// <exception cref="UsageException">Settings contradict each other.</exception>
    public void Validate()
    {
        if (Solver.Method == SolverMethod.Subgradient)
        {
            string? listing = Solver.Top is not null ? "--top"
                : Solver.Window is not null ? "--window"
                : Solver.Margins ? "--margins"
                : null;
            if (listing is not null)
            {
                throw new UsageException($"{listing} needs --method adjust: the subgradient method does not search.");
            }
        }
        else if (Flags.Intersect(SettingTable.Subgradient).FirstOrDefault() is { } idle)
        {
            throw new UsageException($"{idle.Flag} has no effect without --method subgradient.");
        }

        if (Sequences is not null && !Path.Exists(Sequences))
        {
            throw new UsageException($"--sequences {Sequences}: no such file or folder.");
        }

        try
        {
            Packing.Validate();
        }
        catch (ArgumentException fault)
        {
            throw new UsageException(fault.Message);
        }
    }

    /// <exception cref="UsageException">A flag is for structures, and there are only energy sets.</exception>
    public void RequireEffectOn(IReadOnlyList<Target> targets)
    {
        if (Flags.Intersect(SettingTable.Packing).FirstOrDefault() is { } idle
            && targets.Any(target => target.IsNamed || target.Input is not null)
            && !targets.Any(target => target.IsStructure))
        {
            throw new UsageException($"{idle.Flag} has no effect: it is for structures, and no input is one.");
        }
    }
}
