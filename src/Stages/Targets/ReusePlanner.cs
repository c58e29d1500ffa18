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
    /// <exception cref="IOException">The file could not be read.</exception>
    public ReuseDecision Decide(Target target, bool mayWait, CancellationToken cancellation)
    {
        // A size that nothing else has rules out every stored answer and every copy, with no pass over the bytes.
        if (target.Input is not { } name || !(catalog.HasSize(target.Size) || _sharedSizes.Contains(target.Size)))
        {
            return new ReuseDecision();
        }

        var decision = new ReuseDecision { Fingerprint = Fingerprint.Take(target.Path, name, cancellation) };
        string key = decision.Fingerprint.KeyUnder(settings);
        KnownAnswer? own = catalog.ForPath(target.Path);
        KnownAnswer? best = catalog.ForKey(key);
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
