using System.Runtime.ExceptionServices;

namespace SidechainLR.Solver.Control;

/// <summary>
/// Threads that share the items of a loop. A sweep forks some twenty thousand times a second, too often for the thread
/// pool, so between loops they spin for a moment before they sleep. The caller works too, and never waits for a sleeper.
/// </summary>
internal sealed class Crew : IDisposable
{
    private const int SpinsBeforeSleep = 4000;

    private readonly object _gate = new();
    private volatile Loop? _loop;
    private volatile bool _dismissed;
    private int _sleepers;
    private int _started;

    public void Run(int count, int threads, Action<int> body)
    {
        while (_started < threads - 1)
        {
            int rank = ++_started;
            new Thread(() => Serve(rank)) { IsBackground = true, Name = "solver crew" }.Start();
        }

        var loop = new Loop(count, threads, body);
        Interlocked.Exchange(ref _loop, loop);
        if (Volatile.Read(ref _sleepers) > 0)
        {
            WakeAll();
        }

        loop.Work();
        loop.Finish();
        _loop = null;
    }

    public void Dispose()
    {
        _dismissed = true;
        WakeAll();
    }

    private void WakeAll()
    {
        lock (_gate)
        {
            Monitor.PulseAll(_gate);
        }
    }

    private void Serve(int rank)
    {
        for (int idle = 0; !_dismissed; idle++)
        {
            if (_loop is { HasItems: true } loop && rank < loop.Threads)
            {
                loop.Work();
                idle = 0;
            }
            else if (idle < SpinsBeforeSleep)
            {
                Thread.SpinWait(2);
            }
            else
            {
                Sleep(rank);
                idle = _loop is { } next && rank >= next.Threads ? SpinsBeforeSleep : 0;
            }
        }
    }

    private void Sleep(int rank)
    {
        lock (_gate)
        {
            Interlocked.Increment(ref _sleepers);
            if (!_dismissed && !(_loop is { HasItems: true } loop && rank < loop.Threads))
            {
                Monitor.Wait(_gate);
            }

            _sleepers--;
        }
    }

    private sealed class Loop(int count, int threads, Action<int> body)
    {
        private readonly int _chunk = Math.Max(1, count / (16 * threads));
        private int _next;
        private int _done;
        private ExceptionDispatchInfo? _failure;

        public int Threads => threads;

        public bool HasItems => Volatile.Read(ref _next) < count;

        public void Work()
        {
            for (int start; (start = Interlocked.Add(ref _next, _chunk) - _chunk) < count;)
            {
                int end = Math.Min(count, start + _chunk);
                try
                {
                    for (int item = start; item < end; item++)
                    {
                        body(item);
                    }
                }
                catch (Exception exception)
                {
                    _failure = ExceptionDispatchInfo.Capture(exception);
                }

                Interlocked.Add(ref _done, end - start);
            }
        }

        public void Finish()
        {
            // Short items are waited for by spinning and yielding; a long one, by sleeping.
            for (SpinWait spinner = default; Volatile.Read(ref _done) < count;)
            {
                spinner.SpinOnce(sleep1Threshold: SpinsBeforeSleep);
            }

            _failure?.Throw();
        }
    }
}
