using SidechainLR.Pipeline.Cluster;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Running;

/// <summary>One <c>run</c> from start to end: finds the targets, opens the store, feeds the graph and sums up.</summary>
internal sealed class Runner(RunSettings settings, Streams streams, Interruption interruption, TimeProvider time)
{
    private bool HasBar => streams.IsInteractive && !settings.Quiet;

    /// <summary>Returns the exit code.</summary>
    /// <exception cref="StoreException">The store cannot be used.</exception>
    /// <exception cref="UsageException">The settings do not fit the targets.</exception>
    public int Run()
    {
        // A thread for each core and one for the store. Beyond its minimum the pool grows slowly; below it, eagerly.
        ThreadPool.SetMinThreads(settings.Jobs + 1, completionPortThreads: 1);
        using StoreLock held = StoreLock.Acquire(settings.Store);
        var found = new DiscoverStage(settings.Paths, held.StorePath, interruption.Token, settings.Shard, settings.Sequences is not null);
        settings.RequireEffectOn(found.Targets);
        var memory = new MemoryBudget(settings.MemoryLimit ?? MemoryBudget.DefaultLimit);
        var split = new SplitStage(settings.Packing, memory)
        {
            Sequences = settings.Sequences,
            Shard = settings.Shard,
            Jobs = settings.Jobs,
        };
        List<Target> ofAllShards = split.Run(found, interruption.Token);
        List<Target> targets = [.. ofAllShards.Where(target => settings.Shard?.Holds(target) ?? true)];
        string? outputFolder = PrepareOutputFolder();
        if (settings.Base is { } basePath)
        {
            BaseStore.Inherit(basePath, held, settings, ofAllShards, interruption.Token);
        }

        // A new store has no answers to look up, so the first targets are read while it is created.
        RunRow row = NewRun() with { Targets = targets.Count };
        bool isNew = !File.Exists(held.StorePath);
        Task<ResultStore> store = isNew
            ? Task.Run(() => Open(held, row, leftActive: []))
            : Task.FromResult(Open(held, row, ActiveTargetLog.Read(held.StorePath)));
        try
        {
            using var activeTargets = new ActiveTargetLog(held, time);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(interruption.Token);
            Catalog catalog = isNew ? new Catalog() : store.Result.Read(Catalog.Load);
            var answerSettings = new AnswerSettings(settings.Solver, settings.Packing);
            IRunDisplay display = HasBar ? new BarDisplay(streams, time) : new LogDisplay(streams, time, settings.Quiet);
            var log = new RunLog(display, targets.Count, settings.Quiet);
            var run = new RunContext
            {
                Settings = answerSettings,
                CheckpointInterval = settings.CheckpointInterval,
                Release = Release.Full,
                Store = store,
                Catalog = catalog,
                Planner = new ReusePlanner(catalog, targets, answerSettings, Release.Full)
                {
                    Force = settings.Force,
                    RetryFailed = settings.RetryFailed,
                },
                Updates = new UpdateFactory(catalog, Release.Full, settings.Force) { HasSequences = settings.Sequences is not null },
                Answers = new AnswerFactory(answerSettings, time),
                Outputs = outputFolder is null ? null : new OutputFolder(outputFolder, ofAllShards, catalog),
                ActiveTargets = activeTargets,
                Cores = new CoreBudget(settings.Jobs),
                Memory = memory,
                Tally = new Tally(targets),
                Log = log,
                Stop = stop,
            };
            WatchForEnds(run);
            foreach (string fault in found.Faults)
            {
                log.Note(fault, Severity.TargetFault);
            }

            display.During(() => Feed(run, new Graph(run, row, display), targets, display));
            if (run.Outputs is { } outputs)
            {
                new EnsembleStage(run, row, outputs).Run(targets);
            }

            return Finish(run, row, log, found.Ignored);
        }
        finally
        {
            Task.WaitAny(store);
            if (store.IsCompletedSuccessfully)
            {
                store.Result.Dispose();
            }
        }
    }

    // Large targets go first, so that no core is left with one at the end. Copies wait for their originals' answers.
    private static void Feed(RunContext run, Graph graph, List<Target> targets, IRunDisplay display)
    {
        void Pass(IReadOnlyList<Target> some, bool mayWait)
        {
            if (some.Count > 0 && !run.Stop.IsCancellationRequested)
            {
                graph.Run(some, mayWait);
            }
        }

        int Crashes(Target target) => run.Catalog.Crashes(target.Label);
        ILookup<bool, Target> bySuspicion = targets.ToLookup(target => Crashes(target) >= StoreStatus.SuspectCrashes);
        Pass([.. bySuspicion[false].OrderByDescending(target => target.Weight)], mayWait: true);
        Pass(run.Tally.TakeWaiting(), mayWait: false);
        foreach (Target suspect in bySuspicion[true].OrderBy(Crashes).TakeWhile(_ => !run.Stop.IsCancellationRequested))
        {
            display.Log([$"{suspect.Label}: {Wording.Crashes(Crashes(suspect))}, so it runs last and alone"]);
            Pass([suspect], mayWait: false);
        }
    }

    // A store that cannot be created stops the run, and a run that is ended by force first tidies up.
    private void WatchForEnds(RunContext run)
    {
        run.Store.ContinueWith(
            failed => run.Abort(failed.Exception!.InnerException!),
            CancellationToken.None,
            TaskContinuationOptions.OnlyOnFaulted,
            TaskScheduler.Default);
        interruption.GivingUp += run.ActiveTargets.Dispose;
        interruption.GivingUp += HasBar ? BarDisplay.RestoreCursor : null;
    }

    private int Finish(RunContext run, RunRow row, RunLog log, int ignored)
    {
        int? signalCode = interruption.ExitCode;
        RecordEnd(run, row, log, signalCode);
        if (!settings.Quiet && (run.Fault is null || row.Solved > 0))
        {
            streams.Out.Write(string.Concat(RunSummary.Lines(row, run.Tally, ignored).Select(line => line + "\n")));
        }

        if (run.Fault is { } storeFault)
        {
            throw storeFault;
        }

        if (signalCode is not null)
        {
            streams.Say("Interrupted. The same command continues from here.");
        }

        return row.ExitCode!.Value;
    }

    private void RecordEnd(RunContext run, RunRow row, RunLog log, int? signalCode)
    {
        Exception? fault = run.Fault;
        int targetsCode = run.Tally.AllAnswered ? ExitCodes.Success : ExitCodes.TargetFailed;
        IReadOnlyList<string> notes = fault is null ? log.Notes : [.. log.Notes, fault.Message];
        run.Tally.CopyTo(row);
        row.State = fault is not null ? RunStates.Stopped : signalCode is not null ? RunStates.Interrupted : RunStates.Finished;
        row.ExitCode = fault is not null ? ExitCodes.Fault : signalCode ?? Math.Max(log.ExitCode, targetsCode);
        row.FinishedAt = StoreText.Time(time);
        row.Notes = notes.Count == 0 ? null : string.Join('\n', notes);
        try
        {
            run.Store.GetAwaiter().GetResult().End(row, patiently: fault is null);
        }
        catch (StoreException late)
        {
            run.Abort(late);
        }
    }

    private ResultStore Open(StoreLock held, RunRow row, IReadOnlyList<ActiveTarget> leftActive)
    {
        var store = new ResultStore(held, settings.LockWait);
        try
        {
            store.Begin(row, leftActive);
            return store;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    private RunRow NewRun() => new()
    {
        Uid = StoreText.NewUid(),
        StartedAt = StoreText.Time(time),
        Release = Release.Version,
        CommitId = Release.Commit,
        Host = Environment.MachineName,
        Pid = Environment.ProcessId,
        Arguments = StoreText.List(Environment.GetCommandLineArgs()[1..]) ?? "[]",
        Shard = settings.Shard?.ToString(),
    };

    private string? PrepareOutputFolder()
    {
        if (settings.OutputFolder is not { } folder)
        {
            return null;
        }

        try
        {
            folder = Directory.CreateDirectory(folder).FullName;
            return FileSystemFacts.MayWrite(folder) ? folder : throw new IOException("it is read-only");
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            string cause = File.Exists(folder) ? "it is a file" : FileFaults.Describe(fault);
            throw new UsageException($"--out {folder} cannot be used: {cause}. Name a folder that can be written.");
        }
    }
}
