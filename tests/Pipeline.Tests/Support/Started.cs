using System.Diagnostics;

namespace SidechainLR.Pipeline.Tests.Support;

/// <summary>A process that a test started. Disposing it kills it.</summary>
internal sealed class Started(Process process) : IDisposable
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly Task<string> _output = Drain(process.StandardOutput);
    private readonly Task<string> _error = Drain(process.StandardError);

    public bool HasExited => process.HasExited;

    public bool EndsWithin(TimeSpan time) => process.WaitForExit(time);

    public void Signal(string name)
    {
        using var kill = Process.Start("/bin/sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    public Finished Wait()
    {
        if (!process.WaitForExit(Patience))
        {
            Dispose();
            Assert.Fail($"The process hung. It said: {_error.Result}");
        }

        return new Finished(process.ExitCode, _output.Result, _error.Result);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
    }

    private static Task<string> Drain(StreamReader pipe) =>
        Task.Factory.StartNew(pipe.ReadToEnd, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}

internal sealed record Finished(int ExitCode, string Output, string Error)
{
    /// <summary>Requires an exit code, and that no raw exception reached the user.</summary>
    public Finished Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, not {exitCode}.\n{Output}\n{Error}");
        Assert.DoesNotMatch(@"Exception|   at |fault in sidechainlr itself", Output + Error);
        return this;
    }
}
