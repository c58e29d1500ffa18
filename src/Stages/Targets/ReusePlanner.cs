using System.Collections.Concurrent;
using SidechainLR.Solver;
using SidechainLR.Store;

namespace SidechainLR.Stages.Targets;

/// <summary>Decides from content and settings whether a target needs solving. Thread-safe.</summary>
/// <param name="catalog">What the store knows.</param>
/// <param name="targets">All targets of the run.</param>
/// <param name="settings">The run's settings.</param>
/// <param name="release">This release and its commit, as <see cref="KnownAnswer.Release"/> gives them.</param>
internal sealed class ReusePlanner(Catalog catalog, IEnumerable<Target> targets, AnswerSettings settings, string release)
{
    private readonly HashSet<long> _sharedSizes =
        [.. targets.CountBy(target => target.Size).Where(size => size.Value > 1).Select(size => size.Key)];
    private readonly ConcurrentDictionary<string, bool> _claimed = [];

    public bool Force { get; init; }

    public bool RetryFailed { get; init; }

    /// <param name="target">The target.</param>
    /// <param name="mayWait">Whether it may be put off until a copy of it is stored.</param>
    /// <param name="cancellation">Ends the hashing.</param>
    /// <param name="shared">What it has in common with the other parts of its file.</param>
    /// <exception cref="IOException">The file could not be read.</exception>
    public ReuseDecision Decide(Target target, bool mayWait, CancellationToken cancellation, SharedInput? shared = null)
    {
        // A size that nothing else has rules out every stored answer and every copy, with no pass over the bytes.
        bool mayBeKnown = catalog.HasSize(target.Size) || _sharedSizes.Contains(target.Size);
        if (target.Input is null || target.SequenceFault is not null || !mayBeKnown)
        {
            return new ReuseDecision();
        }

        Fingerprint fingerprint = (shared ?? new SharedInput()).FingerprintOf(target, cancellation);
        var decision = new ReuseDecision { Fingerprint = fingerprint };
        string key = fingerprint.KeyUnder(settings);
        KnownAnswer? own = catalog.ForPath(target.Path, target.Part.Number);
        KnownAnswer? best = catalog.ForKey(key) ?? target.Design?.FormerHashes
            .Select(hash => catalog.ForKey((fingerprint with { SequenceHash = hash }).KeyUnder(settings)))
            .FirstOrDefault(former => former is not null);
        if (best is not null && (catalog.IsFromThisRun(best) || (!Force && Stands(best))))
        {
            bool keepsOwn = !Force && own?.Key == key && own.IsFinal;
            return decision with { Reuse = keepsOwn ? own : best };
        }

        // A failure's message names its file, so no other path shares it.
        if (own is { Failure: Failures.Content } && own.Key == key && own.Release == release && !Force && !RetryFailed)
        {
            return decision with { Reuse = own };
        }

        return !_claimed.TryAdd(key, true) && mayWait ? decision with { Wait = true }
            : Force ? decision with { Proof = best is { IsFinal: true } ? best : null }
            : decision with { Resume = best };
    }

    private bool Stands(KnownAnswer answer) => answer.StopReason switch
    {
        Stops.Finished => true,
        Stops.TimeLimit => settings.Solver.TimeLimit?.TotalSeconds <= answer.TimeLimit && !LackedTriangles(answer),
        _ => false,
    };

    // Release 1.0.0 searched without triangles, so the same time may now give a proof.
    private bool LackedTriangles(KnownAnswer answer) =>
        answer.Status == Statuses.Feasible && settings.Solver.Method == SolverMethod.Adjust && answer.Release.Split('+')[0] == "1.0.0";
}
