using SidechainLR.Pipeline.Cluster;
using SidechainLR.Pipeline.Commands;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Store;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Pipeline.Running;

/// <summary>One <c>run</c> from start to end: finds the targets, opens the store, feeds the graph and sums up.</summary>
internal sealed class Night(RunSettings settings, Streams streams, Interruption interruption)
{
    /// <summary>Returns the exit code.</summary>
    /// <exception cref="StoreException">The store cannot be used.</exception>
    /// <exception cref="UsageException">The settings do not fit the targets.</exception>
    public int Run()
    {
        // A thread for each core and one for the store. Beyond its minimum the pool grows slowly; below it, eagerly.
        ThreadPool.SetMinThreads(settings.Jobs + 1, completionPortThreads: 1);
        using StoreLock held = StoreLock.Acquire(settings.Store);
        var found = new Discovery(settings.Paths, held.StorePath, interruption.Token, settings.Shard);
        settings.RequireEffectOn(found.Targets);
        List<Target> targets = [.. found.Targets.Where(target => settings.Shard?.Holds(target) ?? true)];
        string? outputFolder = PrepareOutputFolder();
        if (settings.Base is { } basePath)
        {
            BaseStore.Inherit(basePath, held, settings, targets, interruption.Token);
        }

        // A new store has no answers to look up, so the first targets are read while it is created.
        RunRow row = NewRun() with { Targets = targets.Count };
        bool isNew = !File.Exists(held.StorePath);
        Task<ResultStore> store = isNew ? Task.Run(() => Open(held, row, leftInFlight: [])) : Task.FromResult(Open(held, row, FlightLog.Read(held.StorePath)));
        try
        {
            using var flights = new FlightLog(held);
            using var stop = CancellationTokenSource.CreateLinkedTokenSource(interruption.Token);
            Catalog catalog = isNew ? new Catalog() : store.Result.Read(Catalog.Load);
            var answerSettings = new AnswerSettings(settings.Solver, settings.Packing);
            var run = new RunContext
            {
                Settings = settings,
                Store = store,
                Catalog = catalog,
                Planner = new Planner(catalog, targets, answerSettings, Release.Full) { Force = settings.Force, RetryFailed = settings.RetryFailed },
                Answers = new AnswerFactory(answerSettings),
                Outputs = outputFolder is null ? null : new OutputFolder(outputFolder, found.Targets, catalog),
                Flights = flights,
                Cores = new CoreBudget(settings.Jobs),
                Memory = new MemoryBudget(settings.MemoryLimit ?? MemoryBudget.DefaultLimit),
                Stop = stop,
            };
            return Solve(run, row, targets, found);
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

    private int Solve(RunContext run, RunRow row, List<Target> targets, Discovery found)
    {
        bool hasBar = streams.IsInteractive && !settings.Quiet;
        IRunDisplay display = hasBar ? new BarDisplay(streams) : new LogDisplay(streams, settings.Quiet);
        var recorder = new Recorder(run, row, targets, display);
        run.Store.ContinueWith(
            failed => recorder.Abort(failed.Exception!.InnerException!), CancellationToken.None, TaskContinuationOptions.OnlyOnFaulted, TaskScheduler.Default);
        interruption.GivingUp += run.Flights.Dispose;
        interruption.GivingUp += hasBar ? BarDisplay.RestoreCursor : null;
        foreach (string fault in found.Faults)
        {
            recorder.Note(fault, ExitCodes.TargetFailed);
        }

        display.During(() => Feed(run, recorder, targets, display));
        int? signalCode = interruption.ExitCode;
        int exitCode = recorder.Finish(signalCode);
        if (!settings.Quiet && (recorder.Fault is null || row.Solved > 0))
        {
            streams.Out.Write(string.Concat(recorder.Tally.Summary(found.Ignored).Select(line => line + "\n")));
        }

        if (recorder.Fault is { } storeFault)
        {
            throw storeFault;
        }

        if (signalCode is not null)
        {
            streams.Say("Interrupted. The same command continues from here.");
        }

        return exitCode;
    }

    // Large targets go first, so that no core is left with one at the end. Copies wait for their originals' answers.
    private static void Feed(RunContext run, Recorder recorder, List<Target> targets, IRunDisplay display)
    {
        var graph = new Graph(new TargetSteps(run), new AnswerStep(run, recorder), recorder, run.Cores);
        void Pass(IReadOnlyList<Target> some, bool mayWait)
        {
            if (some.Count > 0 && !run.Stop.IsCancellationRequested)
            {
                graph.Run(some, mayWait, run.Stop.Token);
            }
        }

        ILookup<bool, Target> bySuspicion = targets.ToLookup(target => run.Catalog.Deaths(target.Path) >= StoreStatus.SuspectDeaths);
        Pass([.. bySuspicion[false].OrderByDescending(target => target.Weight)], mayWait: true);
        Pass(recorder.Tally.TakeWaiting(), mayWait: false);
        foreach (Target suspect in bySuspicion[true].OrderBy(target => run.Catalog.Deaths(target.Path)).TakeWhile(_ => !run.Stop.IsCancellationRequested))
        {
            display.Log([$"{suspect.Path}: was in flight at {run.Catalog.Deaths(suspect.Path)} deaths, so it runs last and alone"]);
            Pass([suspect], mayWait: false);
        }
    }

    private ResultStore Open(StoreLock held, RunRow row, IReadOnlyList<Flight> leftInFlight)
    {
        var store = new ResultStore(held, settings.LockWait);
        try
        {
            store.Begin(row, leftInFlight);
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
        StartedAt = StoreText.Time(DateTime.UtcNow),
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
