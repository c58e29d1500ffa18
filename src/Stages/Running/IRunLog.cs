using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages.Running;

/// <summary>How much a note weighs on the run's exit code.</summary>
internal enum Severity
{
    Notice,

    /// <summary>One target did not get all that was asked for.</summary>
    TargetFault,

    /// <summary>The run's surroundings are at fault, such as its output folder.</summary>
    RunFault,
}

/// <summary>Where the stages tell what happened. Its methods may be called from any thread.</summary>
internal interface IRunLog
{
    /// <summary>Something that belongs to no answer.</summary>
    void Note(string note, Severity severity);

    /// <summary>A file is no target; it is number <paramref name="ordinal"/> of those that were skipped for this kind of cause.</summary>
    void Skipped(Target target, string cause, int ordinal);

    /// <summary>These have been committed.</summary>
    void Stored(IReadOnlyList<(StoreUpdate Update, KnownAnswer Answer)> batch);
}
