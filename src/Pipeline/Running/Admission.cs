using System.Threading.Tasks.Dataflow;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Running;

namespace SidechainLR.Pipeline.Running;

/// <summary>Feeds the graph: sends it the next job whenever a core is free, and completes it when the last has left.</summary>
internal sealed class Admission : IDisposable
{
    private readonly Lock _gate = new();
    private readonly IEnumerator<Job> _jobs;
    private readonly ITargetBlock<Job> _entrance;
    private readonly CoreBudget _cores;
    private readonly CancellationToken _stop;
    private bool _hasMore;
    private int _inside;

    public Admission(IEnumerable<Job> jobs, ITargetBlock<Job> entrance, CoreBudget cores, CancellationToken stop)
    {
        _jobs = jobs.GetEnumerator();
        _entrance = entrance;
        _cores = cores;
        _stop = stop;
        _hasMore = _jobs.MoveNext();
        cores.Freed += Admit;
    }

    public void Admit()
    {
        lock (_gate)
        {
            _hasMore &= !_stop.IsCancellationRequested;
            for (; _hasMore && _cores.TryAdmit(); _hasMore = _jobs.MoveNext())
            {
                _inside++;
                _ = _entrance.SendAsync(_jobs.Current);
            }

            if (!_hasMore && _inside == 0)
            {
                _entrance.Complete();
            }
        }
    }

    /// <summary>A job has passed the last stage that needs its core.</summary>
    public void Leave()
    {
        lock (_gate)
        {
            _inside--;
        }

        _cores.Leave();
    }

    public void Dispose()
    {
        _cores.Freed -= Admit;
        _jobs.Dispose();
    }
}
