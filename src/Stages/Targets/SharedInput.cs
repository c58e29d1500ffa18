using System.Collections.Concurrent;

namespace SidechainLR.Stages.Targets;

/// <summary>What the parts of one file have in common, made by the first that asks. It lives as long as any of them. Thread-safe.</summary>
/// <remarks>Whoever asks must hold no lease on memory, since the one that it waits for may be waiting for room.</remarks>
internal sealed class SharedInput
{
    private readonly Lock _gate = new();
    private Fingerprint? _fingerprint;
    private ReadStructure? _structure;
    private IReadOnlyList<Target>? _parts;

    /// <summary>Gives each run of items with one key the same, and holds on to none but the current one.</summary>
    public static IEnumerable<(T Item, SharedInput Shared)> Along<T, TKey>(IEnumerable<T> items, Func<T, TKey> keyOf)
    {
        (TKey Key, SharedInput Shared)? current = null;
        foreach (T item in items)
        {
            TKey key = keyOf(item);
            if (current is null || !EqualityComparer<TKey>.Default.Equals(current.Value.Key, key))
            {
                current = (key, new SharedInput());
            }

            yield return (item, current.Value.Shared);
        }
    }

    /// <summary>Maps items on several threads, taking them in order so that few files are held at once.</summary>
    public static TResult[] Map<T, TKey, TResult>(IReadOnlyList<T> items, Func<T, TKey> keyOf, int jobs, Func<T, SharedInput, TResult> map)
    {
        var results = new TResult[items.Count];
        Parallel.ForEach(
            Partitioner.Create(Along(items, keyOf), EnumerablePartitionerOptions.NoBuffering),
            new ParallelOptions { MaxDegreeOfParallelism = jobs },
            (next, _, index) => results[index] = map(next.Item, next.Shared));
        return results;
    }

    /// <exception cref="IOException">The file could not be read.</exception>
    public Fingerprint FingerprintOf(Target target, CancellationToken cancellation) => target.Part.Number == 0
        ? Fingerprint.Take(target, cancellation)
        : Once(ref _fingerprint, () => Fingerprint.Take(target, cancellation)).For(target);

    public ReadStructure Structure(Func<ReadStructure> read) => Once(ref _structure, read);

    public IReadOnlyList<Target> Parts(Func<IReadOnlyList<Target>> split) => Once(ref _parts, split);

    private T Once<T>(ref T? value, Func<T> make)
        where T : class
    {
        if (Volatile.Read(ref value) is { } made)
        {
            return made;
        }

        lock (_gate)
        {
            return value ??= make();
        }
    }
}
