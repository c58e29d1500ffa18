using Polly;
using Polly.Retry;

namespace SidechainLR.Store.Disk;

/// <summary>Repeats work that fails in a way that may pass, with pauses that double from 50 ms to 400 ms.</summary>
internal static class Retrying
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromMilliseconds(50);

    /// <param name="work">Safe to repeat.</param>
    /// <param name="tryAgain">Given a fault and the number of failures so far.</param>
    /// <param name="cancellation">Ends a pause.</param>
    public static T Run<T>(Func<T> work, Func<Exception, int, bool> tryAgain, CancellationToken cancellation = default)
    {
        // Building a pipeline validates its options by reflection, which takes longer than a small target. So it waits for a failure.
        try
        {
            return work();
        }
        catch (Exception fault) when (tryAgain(fault, 1))
        {
            Thread.Sleep(FirstPause);
        }

        ResiliencePipeline pipeline = new ResiliencePipelineBuilder().AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = int.MaxValue,
            BackoffType = DelayBackoffType.Exponential,
            Delay = 2 * FirstPause,
            MaxDelay = 8 * FirstPause,
            ShouldHandle = attempt =>
                ValueTask.FromResult(attempt.Outcome.Exception is { } fault && tryAgain(fault, attempt.AttemptNumber + 2)),
        }).Build();
        return pipeline.Execute(_ => work(), cancellation);
    }
}
