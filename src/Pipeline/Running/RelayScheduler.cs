using System.Collections.Concurrent;

namespace SidechainLR.Pipeline.Running;

/// <summary>
/// Runs the blocks' tasks on the thread pool, but lets a task hand its thread to the one that it queues. A target then
/// passes through all blocks on one core, with its tables in that core's cache, and wakes no other thread on the way.
/// </summary>
/// <remarks>
/// A task that was handed the thread waits for the current one to end, so all lengthy work goes through <see cref="Lengthy"/>.
/// </remarks>
internal sealed class RelayScheduler : TaskScheduler
{
    private readonly ConcurrentDictionary<int, Lane> _lanes = [];

    private Lane OwnLane => _lanes.GetOrAdd(Environment.CurrentManagedThreadId, _ => new Lane());

    /// <summary>Runs work inside a task, with nothing waiting behind it.</summary>
    public T Lengthy<T>(Func<T> work)
    {
        Lane lane = OwnLane;
        if (lane.Take() is { } waiting)
        {
            Dispatch(waiting);
        }

        bool wasOpen = lane.IsOpen;
        lane.IsOpen = false;
        try
        {
            return work();
        }
        finally
        {
            lane.IsOpen = wasOpen;
        }
    }

    protected override void QueueTask(Task task)
    {
        if (OwnLane is { IsOpen: true, Next: null } lane)
        {
            lane.Next = task;
        }
        else
        {
            Dispatch(task);
        }
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => TryExecuteTask(task);

    protected override IEnumerable<Task> GetScheduledTasks() => [];

    private void Dispatch(Task task) => ThreadPool.UnsafeQueueUserWorkItem(RunRelay, task, preferLocal: false);

    private void RunRelay(Task first)
    {
        Lane lane = OwnLane;
        lane.IsOpen = true;
        for (Task? task = first; task is not null; task = lane.Take())
        {
            TryExecuteTask(task);
        }

        lane.IsOpen = false;
    }

    private sealed class Lane
    {
        /// <summary>The thread is inside a short task of this scheduler.</summary>
        public bool IsOpen { get; set; }

        public Task? Next { get; set; }

        public Task? Take()
        {
            Task? next = Next;
            Next = null;
            return next;
        }
    }
}
