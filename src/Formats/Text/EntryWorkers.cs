using System.Collections.Concurrent;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Text;

/// <summary>Parses table entries on other threads, while the reading thread only counts them and moves on.</summary>
/// <remarks>
/// Each block of text travels with its runs of entries, and each run is written straight to its own part of a table.
/// The fault that is earliest in the file wins, so the outcome is that of one thread. Only that thread calls the methods.
/// </remarks>
internal sealed class EntryWorkers : IDisposable
{
    // Beyond this many the reading thread cannot keep them busy.
    private const int MostWorkers = 4;
    private const int WaitingPerWorker = 3;

    private readonly string _fileName;
    private readonly byte _separator;
    private readonly Thread[] _threads;
    private readonly BlockingCollection<Batch> _waiting = [];
    private readonly ConcurrentQueue<TextBlock> _spareBlocks = [];
    private readonly Lock _outcome = new();
    private List<Run> _runs = [];
    private long _batches;
    private (long Batch, InputException? Fault) _earliest = (long.MaxValue, null);
    private int _decimals;

    public EntryWorkers(int threads, string fileName, byte separator)
    {
        _fileName = fileName;
        _separator = separator;
        _threads = new Thread[Math.Min(threads - 1, MostWorkers)];
        for (int worker = 0; worker < _threads.Length; worker++)
        {
            _threads[worker] = new Thread(Work) { IsBackground = true, Name = "Entry parser" };
            _threads[worker].Start();
        }
    }

    public bool HasFailed => Volatile.Read(ref _earliest.Fault) is not null;

    /// <summary>Passes over the plain numbers at a position, as many as fit the table, to be parsed later. Returns their count.</summary>
    public unsafe int Defer(TextBlock block, ref int position, Memory<double> table, EntryMeaning meaning)
    {
        fixed (byte* bytes = block.Bytes)
        {
            (int count, int length) = ByteMasks.CountNumerals(bytes + position, block.End - position, _separator, table.Length);
            if (count > 0)
            {
                _runs.Add(new Run(position, table[..count], meaning));
                position += length;
            }

            return count;
        }
    }

    /// <summary>Takes over a block that has deferred runs, and returns another to read into; else null.</summary>
    public TextBlock? HandOver(TextBlock block)
    {
        if (_runs.Count == 0)
        {
            return null;
        }

        while (_waiting.Count >= WaitingPerWorker * _threads.Length && _waiting.TryTake(out Batch? batch))
        {
            ParseAndRecycle(batch);
        }

        TextBlock replacement = _spareBlocks.TryDequeue(out TextBlock? spare) ? spare : new TextBlock();
        _waiting.Add(new Batch(_batches++, block, _runs));
        _runs = new List<Run>(_runs.Count);
        return replacement;
    }

    /// <summary>Completes all runs, and returns the most digits after the point in any entry.</summary>
    /// <param name="current">The block that is being read.</param>
    /// <exception cref="InputException">An entry is invalid.</exception>
    public int Finish(TextBlock current)
    {
        Parse(new Batch(_batches++, current, _runs));
        _runs = [];
        Stop();
        return _earliest.Fault is { } fault ? throw fault : _decimals;
    }

    public void Dispose()
    {
        Stop();
        while (_spareBlocks.TryDequeue(out TextBlock? block))
        {
            block.Dispose();
        }

        _waiting.Dispose();
    }

    private void Stop()
    {
        _waiting.CompleteAdding();
        Work();
        Array.ForEach(_threads, thread => thread.Join());
    }

    private void Work()
    {
        foreach (Batch batch in _waiting.GetConsumingEnumerable())
        {
            ParseAndRecycle(batch);
        }
    }

    private void ParseAndRecycle(Batch batch)
    {
        Parse(batch);
        _spareBlocks.Enqueue(batch.Block);
    }

    private void Parse(Batch batch)
    {
        int decimals = 0;
        InputException? fault = null;
        foreach (Run run in batch.Runs)
        {
            var parser = new NumberRun(run.Meaning, _separator);
            int position = run.Position;
            if (parser.Parse(batch.Block, ref position, run.Table.Span) < run.Table.Length)
            {
                ReadOnlySpan<byte> rest = batch.Block.Bytes.AsSpan(position);
                string cause = Entries.Explain(rest[..rest.IndexOfAny(" \t\r\n,"u8)], run.Meaning);
                fault = new InputException(_fileName, batch.Block.FirstLine + batch.Block.CountLines(TextBlock.Start, position), cause);
                break;
            }

            decimals = Math.Max(decimals, parser.Decimals);
        }

        lock (_outcome)
        {
            _decimals = Math.Max(_decimals, decimals);
            _earliest = fault is not null && batch.Number < _earliest.Batch ? (batch.Number, fault) : _earliest;
        }
    }

    private readonly record struct Run(int Position, Memory<double> Table, EntryMeaning Meaning);

    private sealed record Batch(long Number, TextBlock Block, List<Run> Runs);
}
