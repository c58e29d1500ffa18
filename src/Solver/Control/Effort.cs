namespace SidechainLR.Solver.Control;

/// <summary>The work, time and threads that a solve spends.</summary>
/// <remarks>
/// Work counts table entries visited. Every decision of the search depends on work and none on time, and a parallel loop's
/// items are independent, so an answer that is not cut short is the same on any machine and with any number of threads.
/// </remarks>
internal sealed class Effort(SolverOptions options, CancellationToken cancellation)
{
    private TimeSpan _earlierStages;
    private long? _stageStart;
    private Crew? _crew;

    public Scales Scales => options.Scales;

    public long Work { get; private set; }

    /// <summary>The time inside stages; waiting in a queue between them does not count.</summary>
    public TimeSpan Elapsed => _earlierStages + (_stageStart is { } start ? options.Time.GetElapsedTime(start) : TimeSpan.Zero);

    public StopReason StopReason { get; private set; }

    /// <summary>Whether the solve must stop. Once true, it stays true.</summary>
    public bool Exhausted
    {
        get
        {
            if (StopReason == StopReason.Finished)
            {
                StopReason = cancellation.IsCancellationRequested ? StopReason.Cancelled
                    : options.TimeLimit is { } limit && Elapsed >= limit ? StopReason.TimeLimit
                    : StopReason.Finished;
            }

            return StopReason != StopReason.Finished;
        }
    }

    /// <summary>Runs one stage on the clock, and adds up its seconds.</summary>
    public T Stage<T>(Func<T> stage, out double seconds)
    {
        TimeSpan before = _earlierStages;
        _stageStart = options.Time.GetTimestamp();
        try
        {
            return stage();
        }
        finally
        {
            _crew?.Dispose();
            (_earlierStages, _stageStart, _crew) = (Elapsed, null, null);
            seconds = (_earlierStages - before).TotalSeconds;
        }
    }

    /// <summary>For one of several tasks that run side by side in a stage: the same clock, its own count of work, no threads.</summary>
    public Effort Fork() => new(options with { Threads = 1 }, cancellation) { _earlierStages = _earlierStages, _stageStart = _stageStart };

    /// <summary>Takes over the work of a finished fork, and its reason to stop.</summary>
    public void Join(Effort fork)
    {
        Spend(fork.Work);
        StopReason = StopReason == StopReason.Finished ? fork.StopReason : StopReason;
    }

    public void Spend(long work) => Work += work;

    public bool RepaysThreads(long work) => options.Threads > 1 && work >= Scales.ParallelWork && _stageStart is not null;

    /// <summary>Runs a loop whose items are independent and together cost <paramref name="work"/>.</summary>
    public void ForEach(int count, long work, Action<int> body)
    {
        Spend(work);
        Run(count, RepaysThreads(work) ? options.Threads : 1, body);
    }

    /// <summary>Runs a loop of independent items on the free threads. The caller counts the work.</summary>
    public void Share(int count, Action<int> body) => Run(count, _stageStart is null ? 1 : options.Threads, body);

    private void Run(int count, int threads, Action<int> body)
    {
        threads = threads > 1 ? Math.Min(Math.Min(count, threads), options.FreeThreads?.Invoke() ?? threads) : 1;
        if (threads > 1)
        {
            (_crew ??= new Crew()).Run(count, threads, body);
            return;
        }

        for (int item = 0; item < count; item++)
        {
            body(item);
        }
    }
}
