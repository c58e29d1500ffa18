using SidechainLR.Pipeline.Tests.Support;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Tests.Running;

/// <summary><c>--force</c> solves again, but only another proof may take the place of a proof.</summary>
public sealed class ForceTests : IDisposable
{
    private const string Stored = "SELECT status, stop_reason, energy, run_id, (SELECT count(*) FROM answer) FROM results";

    private readonly Workspace _here = new();
    private readonly string _proof;

    // No solve of this set ever ends, so its answer is dressed up as a proof.
    public ForceTests()
    {
        _here.Write("hard.cfn", Samples.Hard());
        _here.Expect(0, "run", "hard.cfn", "--time-limit", "0.001");
        _here.Rows("UPDATE answer SET status = 'optimal', stop_reason = 'finished', lower_bound = energy");
        _proof = _here.Row(Stored);
    }

    public void Dispose() => _here.Dispose();

    [Fact]
    public void A_proof_outlives_a_solve_that_reaches_the_time_limit()
    {
        _here.Expect(0, "run", "hard.cfn", "--force", "--time-limit", "0.5", "--checkpoint-interval", "0.1");

        Assert.Equal(_proof, _here.Row(Stored));
        Assert.Equal("2", _here.Row("SELECT seen_run_id FROM results"));
    }

    [SkippableFact]
    public void A_proof_outlives_a_solve_that_a_signal_ends()
    {
        Skip.If(OperatingSystem.IsWindows(), "needs POSIX signals");
        using Started run = _here.Start("run", "hard.cfn", "--force", "--checkpoint-interval", "0.1");
        Workspace.Await(() => ActiveTargetLog.Read(_here["results.db"]) is [var target] && target.Phase.Contains("energy"));

        run.Signal("TERM");

        run.Wait().Expect(143);
        Assert.Equal(_proof, _here.Row(Stored));
    }
}
