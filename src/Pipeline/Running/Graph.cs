using System.Threading.Tasks.Dataflow;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Running;

/// <summary>
/// The Dataflow graph of a run.
/// <code>
/// discover → split → admit → fingerprint → read → energies → prune → link D′/N⁺ → solve → answer → batch → store → ensemble
///                                 └──────────┴───────┴── answered before, or failed ────────┘        ↑
///                                                                             checkpoints ───────────┘
/// </code>
/// </summary>
/// <remarks>
/// A target is admitted when a core is free and keeps it up to the batch, so the blocks together never use more than
/// <c>--jobs</c> cores, and a target that was read is never left waiting with its tables in memory.
/// </remarks>
internal sealed class Graph(RunContext run, RunRow row, IRunDisplay display)
{
    // One commit, and so one sync of the disk, serves all that finish within this time, up to a batch.
    private const int BatchSize = 256;
    private static readonly TimeSpan CommitInterval = TimeSpan.FromMilliseconds(100);

    /// <summary>Takes targets through the graph, and returns when all that were admitted are stored.</summary>
    public void Run(IReadOnlyList<Target> targets, bool mayWait)
    {
        CoreBudget cores = run.Cores;
        CancellationToken stop = run.Stop.Token;
        var relay = new RelayScheduler();
        var parallel = new ExecutionDataflowBlockOptions
        {
            MaxDegreeOfParallelism = cores.Cores,
            BoundedCapacity = 2 * cores.Cores,
            EnsureOrdered = false,
            TaskScheduler = relay,
        };
        var batch = new BatchBlock<StoreUpdate>(BatchSize, new GroupingDataflowBlockOptions { BoundedCapacity = 2 * BatchSize });
        var store = new ActionBlock<StoreUpdate[]>(
            new StoreStage(run, row).Run, new ExecutionDataflowBlockOptions { BoundedCapacity = 1 });

        TransformBlock<Job, Job> Stage(Action<Job> step) => new(job => relay.Lengthy(() => Attempt(job, step, stop)), parallel);
        TransformBlock<Job, Job> fingerprint = Stage(new FingerprintStage(run).Run);
        TransformBlock<Job, Job> read = Stage(new ReadStage(run).Run);
        TransformBlock<Job, Job> energies = Stage(new EnergiesStage(run).Run);
        TransformBlock<Job, Job> prune = Stage(new PruneStage(run, checkpoint => batch.Post(checkpoint)).Run);
        TransformBlock<Job, Job> link = Stage(new LinkStage(run).Run);
        TransformBlock<Job, Job> solve = Stage(new SolveStage(run).Run);
        IEnumerable<Job> jobs =
            SharedInput.Along(targets, target => target.Path).Select(next => new Job(next.Item, mayWait) { Shared = next.Shared });
        using var admission = new Admission(jobs, fingerprint, cores, stop);
        var answer = new ActionBlock<Job>(
            async job =>
            {
                try
                {
                    if (relay.Lengthy(() => new AnswerStage(run).Run(job)) is { } update)
                    {
                        await batch.SendAsync(update, CancellationToken.None).ConfigureAwait(false);
                    }
                }
                catch (Exception fault)
                {
                    run.Abort(fault);
                }
                finally
                {
                    admission.Leave();
                }
            },
            parallel);

        void Route(TransformBlock<Job, Job> from, ITargetBlock<Job> next, Predicate<Job> goesOn)
        {
            from.LinkTo(next, new DataflowLinkOptions { PropagateCompletion = true }, goesOn);
            from.LinkTo(answer, job => !goesOn(job));
        }

        Route(fingerprint, read, job => job.NeedsReading);
        Route(read, energies, job => job.Fault is null);
        Route(energies, prune, job => job.NeedsSolving);
        Route(prune, link, job => job.NeedsSolving);
        Route(link, solve, job => job.NeedsSolving);
        solve.LinkTo(answer, new DataflowLinkOptions { PropagateCompletion = true });
        batch.LinkTo(store, new DataflowLinkOptions { PropagateCompletion = true });

        cores.Expect(targets.Count);
        admission.Admit();
        while (!answer.Completion.Wait(CommitInterval, CancellationToken.None))
        {
            batch.TriggerBatch();
            run.ActiveTargets.Save();
            display.Show(run.Tally.Progress(run.ActiveTargets.Snapshot()));
        }

        batch.Complete();
        store.Completion.Wait(CancellationToken.None);
    }

    private static Job Attempt(Job job, Action<Job> step, CancellationToken stop)
    {
        try
        {
            step(job);
        }
        catch (Exception fault)
        {
            Exception cause = fault is AggregateException ? fault.GetBaseException() : fault;
            job.Fault = stop.IsCancellationRequested ? new OperationCanceledException(stop) : cause;
        }

        return job;
    }
}
