using System.Diagnostics;
using Microsoft.Data.Sqlite;
using Polly;
using Polly.Retry;
using static SQLitePCL.raw;

namespace SidechainLR.Stages.Store;

/// <summary>Repeats work on a store while it is busy, and twice after an I/O error. Nothing else is transient.</summary>
internal sealed class StoreRetry
{
    private const int IoRetries = 2;

    private readonly string _path;
    private readonly ResiliencePipeline _pipeline;
    private long _started;

    /// <param name="path">The store, for messages.</param>
    /// <param name="lockWait">How long to wait for another program's lock.</param>
    public StoreRetry(string path, TimeSpan lockWait)
    {
        _path = path;
        _pipeline = new ResiliencePipelineBuilder().AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            Delay = TimeSpan.FromMilliseconds(50),
            ShouldHandle = attempt => ValueTask.FromResult((attempt.Outcome.Exception as SqliteException)?.SqliteErrorCode switch
            {
                SQLITE_BUSY or SQLITE_LOCKED or SQLITE_PROTOCOL => Stopwatch.GetElapsedTime(_started) < lockWait,
                SQLITE_IOERR => attempt.AttemptNumber < IoRetries,
                _ => false,
            }),
        }).Build();
    }

    /// <summary>Runs work that is safe to repeat, one call at a time.</summary>
    /// <exception cref="StoreException">The fault lasted.</exception>
    public T Run<T>(Func<T> work)
    {
        try
        {
            _started = Stopwatch.GetTimestamp();
            return _pipeline.Execute(work);
        }
        catch (SqliteException fault)
        {
            throw StoreException.From(fault, _path);
        }
    }
}
