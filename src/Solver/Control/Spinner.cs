namespace SidechainLR.Solver.Control;

/// <summary>How the threads of a team wait for a moment, and what they learn from it.</summary>
/// <remarks>
/// A yield that takes long shows that something else wants the core. Threads that wait for each other at every position
/// are then several times slower than one alone, so short loops are not shared for a while. No result depends on this.
/// </remarks>
internal sealed class Spinner(TimeProvider time)
{
    // Some ten microseconds.
    private const int SpinsBeforeYielding = 256;

    // How long the cores count as contested, in multiples of the time that was lost.
    private const int BackOffFactor = 16;

    private static readonly TimeSpan LongYield = TimeSpan.FromMilliseconds(1);
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromMilliseconds(100);

    private long _contestedUntil = long.MinValue;

    public bool CoresAreContested => time.GetTimestamp() < Volatile.Read(ref _contestedUntil);

    /// <summary>Waits a little, after so many earlier calls for the same event.</summary>
    public void Pause(int earlier)
    {
        if (earlier < SpinsBeforeYielding)
        {
            Thread.SpinWait(1);
            return;
        }

        long before = time.GetTimestamp();
        Thread.Yield();
        long after = time.GetTimestamp();
        if (time.GetElapsedTime(before, after) is var lost && lost > LongYield)
        {
            double seconds = Math.Min(BackOffFactor * lost.TotalSeconds, LongestBackOff.TotalSeconds);
            Volatile.Write(ref _contestedUntil, after + (long)(seconds * time.TimestampFrequency));
        }
    }
}
