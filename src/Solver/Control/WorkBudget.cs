using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Control;

/// <summary>The work, time and threads that a solve spends.</summary>
/// <remarks>
/// Work counts table entries visited. Every decision of the search depends on work and none on time, and a parallel loop's
/// items are independent, so an answer that is not cut short is the same on any machine and with any number of threads.
/// </remarks>
internal sealed class WorkBudget(SolverOptions options, CancellationToken cancellation)
{
    private TimeSpan _earlierStages;
    private long? _stageStart;
    private ThreadTeam? _team;
    private Func<int>? _tasksAtOnce;

    public Thresholds Thresholds => options.Thresholds;

    public MemoryAccount Memory { get; private init; } = new(options.MayHold);

    public TablePool Pool { get; } = options.Tables ?? new TablePool(mostBytes: 0);

    /// <summary>The threads that a loop can count on now: this task's share of the free ones.</summary>
    public int Threads => _team is null ? 1 : Math.Max(1, FreeThreads / (_tasksAtOnce?.Invoke() ?? 1));

    /// <summary>For a task with more than one of <see cref="Threads"/>.</summary>
    public Spinner Spinner => _team!.Spinner;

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

    private int FreeThreads => Math.Min(options.Threads, options.FreeThreads?.Invoke() ?? int.MaxValue);

    /// <summary>Runs one stage on the clock, and adds up its seconds.</summary>
    public T Stage<T>(Func<T> stage, out double seconds)
    {
        TimeSpan before = _earlierStages;
        _stageStart = options.Time.GetTimestamp();
        _team = options.Threads > 1 ? new ThreadTeam() : null;
        try
        {
            return stage();
        }
        finally
        {
            _team?.Dispose();
            _earlierStages = Elapsed;
            _stageStart = null;
            _team = null;
            seconds = (_earlierStages - before).TotalSeconds;
        }
    }

    /// <summary>
    /// For one of several tasks that run side by side in a stage: the same clock, threads and stop, but its own count of work.
    /// </summary>
    /// <param name="unfinished">Counts these tasks, among which the threads are divided.</param>
    public WorkBudget Fork(Func<int> unfinished) =>
        new(options, cancellation)
        {
            _earlierStages = _earlierStages,
            _stageStart = _stageStart,
            _team = _team,
            _tasksAtOnce = unfinished,
            Memory = Memory,
            StopReason = StopReason,
        };

    /// <summary>Takes over the work of a finished fork, and its reason to stop.</summary>
    public void Join(WorkBudget fork)
    {
        Spend(fork.Work);
        StopReason = StopReason == StopReason.Finished ? fork.StopReason : StopReason;
    }

    public void Spend(long work) => Work += work;

    public bool RepaysThreads(long work) => work >= Thresholds.ParallelWork && Threads > 1 && !Spinner.CoresAreContested;

    /// <summary>Runs a loop whose items are independent and together cost <paramref name="work"/>.</summary>
    public void ForEach(int count, long work, Action<int> body)
    {
        Spend(work);
        Run(count, RepaysThreads(work), body);
    }

    /// <summary>Runs a loop of independent items on the free threads. The caller counts the work.</summary>
    public void Share(int count, Action<int> body) => Run(count, Threads > 1, body);

    private void Run(int count, bool shared, Action<int> body)
    {
        if (shared && count > 1)
        {
            _team!.Run(count, FreeThreads, body);
            return;
        }

        for (int item = 0; item < count; item++)
        {
            body(item);
        }
    }
}
