using SidechainLR.Stages.Running;
using SidechainLR.Store;

namespace SidechainLR.Stages;

/// <summary>Commits a batch of updates, and only then counts and logs them.</summary>
/// <param name="run">The run.</param>
/// <param name="row">The run's own row, which is saved with every batch.</param>
internal sealed class StoreStage(RunContext run, RunRow row)
{
    public void Run(StoreUpdate[] updates)
    {
        try
        {
            if (run.Fault is null)
            {
                Commit(updates);
            }
        }
        catch (Exception fault)
        {
            run.Abort(fault);
        }
    }

    private void Commit(StoreUpdate[] updates)
    {
        ResultStore store = run.Store.GetAwaiter().GetResult();
        List<StoreUpdate> final = [.. updates.Where(update => !update.IsCheckpoint)];
        run.Tally.CopyTo(row, final);

        // A run that has every core cannot exceed --jobs, and holding one back would leave it idle until a thread migrates.
        store.Save(row, updates, run.Cores.Cores < Environment.ProcessorCount ? run.Cores.Borrow : null);

        var stored = new List<(StoreUpdate, KnownAnswer)>(final.Count);
        foreach (StoreUpdate update in final)
        {
            KnownAnswer answer = update.Reused ?? KnownAnswer.Of(update.Fresh!.Row, run.Release);
            if (update.Fresh is not null)
            {
                run.Catalog.Add(answer);
            }

            run.Tally.Stored(update);
            stored.Add((update, answer));
        }

        run.Log.Stored(stored);
    }
}
