using SidechainLR.Formats.Text;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Running;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages;

/// <summary>After the graph: writes the one file of <c>--out</c> for each input whose models were packed one by one.</summary>
/// <remarks>The side chains come from the store, so it makes no difference which run packed which model.</remarks>
internal sealed class EnsembleStage(RunContext run, RunRow row, OutputFolder folder)
{
    private const int ModelsPerCore = 8;

    private readonly BudgetedReader _reader = new(run.Settings.Packing, run.Memory);
    private readonly RunOutputs _outputs = new(folder, run.Log);

    private ResultStore Store => run.Store.GetAwaiter().GetResult();

    public void Run(IEnumerable<Target> targets)
    {
        IEnumerable<Target[]> ensembles =
            targets.Where(target => target.Model is not null).GroupBy(target => target.Path, (_, models) => models.ToArray());
        foreach (Target[] models in ensembles.TakeWhile(_ => !run.Stop.IsCancellationRequested))
        {
            try
            {
                Write(models);
            }
            catch (Exception wrapped)
            {
                Report(wrapped is AggregateException ? wrapped.GetBaseException() : wrapped, models[0]);
            }
        }
    }

    private void Report(Exception fault, Target first)
    {
        if (fault is StoreException)
        {
            run.Abort(fault);
        }
        else if (fault is not OperationCanceledException)
        {
            string cause = FileFaults.IsFileFault(fault) ? FileFaults.Describe(fault) : fault.Message;
            run.Log.Note($"{first.Path}: {folder.PathFor(first)} is not written: {cause}", Severity.TargetFault);
        }
    }

    private void Write(Target[] models)
    {
        Target first = models[0];
        List<StoredPart> parts = Store.Read(connection => StoredPart.Of(connection, first.Path, row.Id));
        List<StoredPart> packed = parts.FindAll(part => part.Energy is not null);
        if (parts.Count < models.Length)
        {
            return;
        }

        if (packed.Count == 0)
        {
            _outputs.Withdraw(first);
            return;
        }

        // Every new answer has a higher id than all before it, so the highest stands for the state of all parts.
        long latest = parts.Max(part => part.AnswerId);
        bool isCurrent = folder.IsCurrent(first, latest, run.Stop.Token);
        if (_outputs.Write(first, isCurrent ? null : Joining(models, packed)) is { } written)
        {
            Store.SaveOutput(written, latest);
        }

        if (packed.Count < parts.Count)
        {
            string lacking = $"{parts.Count - packed.Count} of its {parts.Count} models";
            run.Log.Note($"{first.Path}: {folder.PathFor(first)} lacks {lacking}, which could not be packed", Severity.Notice);
        }
    }

    private Action<Stream> Joining(Target[] models, List<StoredPart> packed)
    {
        var shared = new SharedInput();
        ReadStructure file = shared.Structure(() => _reader.ReadWhole(models[0], run.Stop.Token));
        if (packed.Exists(part => part.ContentHash != file.Fingerprint.ContentHash))
        {
            throw new IOException("the input changed during the run; the same command packs it again");
        }

        IEnumerable<string> texts = packed.Chunk(ModelsPerCore * run.Cores.Cores).SelectMany(some =>
        {
            string[] restored = new string[some.Length];
            var parallel = new ParallelOptions { MaxDegreeOfParallelism = run.Cores.Cores, CancellationToken = run.Stop.Token };
            Parallel.For(0, some.Length, parallel, i => restored[i] = Restore(models[some[i].Part - 1], some[i].AnswerId, shared));
            return restored;
        });
        return stream => file.Source.Join(stream, packed.ConvertAll(part => part.Part - 1), texts);
    }

    private string Restore(Target model, long answerId, SharedInput shared)
    {
        StoredModels stored = Store.Read(connection => StoredModels.Read(connection, answerId, ranks: 1));
        (ParsedInput input, MemoryBudget.Lease lease) = _reader.Parse(model, shared, run.Stop.Token);
        using (lease)
        {
            var answer = new RestoredAnswer(input, stored);
            return Latin1Text.TextOf(stream => answer.Writer.Write(stream, [answer.Model(rank: 0)]));
        }
    }
}
