using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace SidechainLR.Solver.Control;

/// <summary>
/// Threads that share the items of loops. A solve forks thousands of times a second, too often for the thread pool, so
/// between loops they spin for a moment before they sleep. The caller works too, and never waits for a sleeper.
/// </summary>
/// <remarks>An item may run loops of its own, which the threads that have run out of items then join.</remarks>
internal sealed class ThreadTeam : IDisposable
{
    private static readonly TimeSpan SpinBeforeSleep = TimeSpan.FromMilliseconds(2);

    private readonly object _gate = new();
    private volatile Loop[] _open = [];
    private volatile bool _disposed;
    private long _serial;
    private int _helpers;

    public Spinner Spinner { get; } = new(TimeProvider.System);

    /// <param name="count">The items.</param>
    /// <param name="threads">The size to which the team may grow, with the caller of the outermost loop.</param>
    /// <param name="body">Runs one item.</param>
    public void Run(int count, int threads, Action<int> body)
    {
        // Starting a thread can fail, and no item may outlive this call. So the loop is opened only afterwards.
        StartHelpers(Math.Min(threads - 1, count - 1 + _open.Sum(open => open.Count - 1)));
        var loop = new Loop(Interlocked.Increment(ref _serial), count, chunk: Math.Max(1, count / (16 * threads)), body);
        lock (_gate)
        {
            _open = [.. _open, loop];
            Monitor.PulseAll(_gate);
        }

        loop.Work();
        Serve(loop);
        lock (_gate)
        {
            _open = Array.FindAll(_open, open => open != loop);
        }

        loop.Failure?.Throw();
    }

    public void Dispose()
    {
        _disposed = true;
        WakeAll();
    }

    private void StartHelpers(int wanted)
    {
        for (int started; (started = Volatile.Read(ref _helpers)) < wanted;)
        {
            if (Interlocked.CompareExchange(ref _helpers, started + 1, started) == started)
            {
                new Thread(() => Serve(own: null)) { IsBackground = true, Name = "Solver team" }.Start();
            }
        }
    }

    private void WakeAll()
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }

    // Works until the thread's own loop is done, or for a helper until the team is disposed.
    private void Serve(Loop? own)
    {
        long idleSince = Stopwatch.GetTimestamp();
        for (int pauses = 0; !IsOver(own);)
        {
            if (NextFor(own) is { } loop)
            {
                loop.Work();
                if (loop.IsDone)
                {
                    WakeAll();
                }
            }
            else if (Stopwatch.GetElapsedTime(idleSince) < SpinBeforeSleep && !Spinner.CoresAreContested)
            {
                Spinner.Pause(pauses++);
                continue;
            }
            else
            {
                Sleep(own);
            }

            idleSince = Stopwatch.GetTimestamp();
            pauses = 0;
        }
    }

    private void Sleep(Loop? own)
    {
        lock (_gate)
        {
            if (!IsOver(own) && NextFor(own) is null)
            {
                Monitor.Wait(_gate);
            }
        }
    }

    private bool IsOver(Loop? own) => own?.IsDone ?? _disposed;

    // A thread that waits for a loop joins only later ones: an item of an enclosing loop would keep it away for long.
    private Loop? NextFor(Loop? own)
    {
        foreach (Loop loop in _open)
        {
            if (loop.HasItems && loop.Serial > (own?.Serial ?? 0))
            {
                return loop;
            }
        }

        return null;
    }

    private sealed class Loop(long serial, int count, int chunk, Action<int> body)
    {
        private int _next;
        private int _done;

        public long Serial => serial;

        public int Count => count;

        public bool HasItems => Volatile.Read(ref _next) < count;

        public bool IsDone => Volatile.Read(ref _done) == count;

        public ExceptionDispatchInfo? Failure { get; private set; }

        public void Work()
        {
            for (int start; (start = Interlocked.Add(ref _next, chunk) - chunk) < count;)
            {
                int end = Math.Min(count, start + chunk);
                try
                {
                    for (int item = start; item < end; item++)
                    {
                        body(item);
                    }
                }
                catch (Exception exception)
                {
                    Failure = ExceptionDispatchInfo.Capture(exception);
                }

                Interlocked.Add(ref _done, end - start);
            }
        }
    }
}
