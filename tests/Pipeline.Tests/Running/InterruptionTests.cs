using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class InterruptionTests : IDisposable
{
    private const string Checkpoint = "SELECT 1 FROM results WHERE target = 'hard' AND stop_reason = 'checkpoint' AND run_id = ";

    private readonly Workspace _here = new();

    public InterruptionTests() => _here.Write("in/hard.cfn", Samples.Hard());

    public void Dispose() => _here.Dispose();

    [SkippableTheory]
    [InlineData("INT", 130)]
    [InlineData("TERM", 143)]
    public void A_signal_stores_the_best_so_far_and_the_next_run_continues(string signal, int exitCode)
    {
        Skip.If(_here.Shell($"kill -{signal} $$").ExitCode == 0, $"SIG{signal} is ignored here, as it is in a background job");
        using (Started run = StartSolving(runId: 1))
        {
            run.Signal(signal);
            run.Wait().Expect(exitCode);
        }

        Assert.Equal("feasible|interrupted|60", _here.Row("SELECT status, stop_reason, (SELECT count(*) FROM assignments) FROM results"));
        Assert.Equal($"interrupted|{exitCode}", _here.Row("SELECT state, exit_code FROM runs"));
        AssertContinues();
    }

    [Fact]
    public void A_killed_solve_continues_from_its_checkpoint()
    {
        StartSolving(runId: 1).Dispose();

        Assert.Contains("died before it finished", _here.Expect(0, "status").Output);
        _here.Expect(0, "verify");
        AssertContinues();
    }

    [Fact]
    public void A_target_that_two_crashed_runs_were_working_on_runs_last_and_status_names_it()
    {
        _here.Write("in/small.cfn", Samples.Tiny());
        StartSolving(runId: 1).Dispose();
        Assert.DoesNotContain("Suspects", _here.Expect(0, "status").Output);
        StartSolving(runId: 2).Dispose();
        Assert.Contains("hard.cfn: was being worked on when 2 runs crashed or were killed", _here.Expect(0, "status").Output);
        Assert.Empty(_here.Rows("SELECT 1 FROM results WHERE target = 'small'"));

        StartSolving(runId: 3).Dispose();
        Assert.Equal("optimal", _here.Row("SELECT status FROM results WHERE target = 'small'"));
        Assert.Equal(["died|2|0", "died|2|0", "running|2|1"], _here.Rows("SELECT state, targets, solved FROM runs"));

        Assert.Contains("runs last and alone", _here.Expect(0, "run", "in", "--time-limit", "0.2").Error);
        Assert.DoesNotContain("Suspects", _here.Expect(0, "status").Output);
    }

    [Fact]
    public void While_a_run_writes_readers_work_and_a_second_run_is_refused()
    {
        using Started run = StartSolving(runId: 1);
        File.CreateSymbolicLink(_here["alias.db"], _here["results.db"]);

        Assert.Contains("Another run", _here.Expect(2, "run", "in").Error);
        Assert.Contains("Another run", _here.Expect(2, "run", "in", "--db", "alias.db").Error);
        Assert.Equal(
            "status\nfeasible\n",
            _here.Expect(0, "query", "SELECT status FROM results", "--format", "csv").Output.ReplaceLineEndings("\n"));
        Assert.Matches(@"running as process[\s\S]*Being worked on \(1\)\s+\S+hard.cfn: solving", _here.Expect(0, "status").Output);
        Assert.False(run.HasExited);
        Assert.Equal("1", _here.Row("SELECT count(*) FROM answer"));
    }

    private Started StartSolving(int runId)
    {
        Started run = _here.Start("run", "in", "--jobs", "1", "--checkpoint-interval", "0.1", "--time-limit", "170");
        _here.AwaitRow(Checkpoint + runId);
        return run;
    }

    private void AssertContinues()
    {
        double energy = _here.Number("SELECT energy FROM results");

        // Too short to find so good an answer afresh.
        _here.Expect(0, "run", "in", "--time-limit", "0.001");
        Assert.Equal("2|continued", _here.Row("SELECT run_id, reason FROM results"));
        Assert.True(_here.Number("SELECT energy FROM results") <= energy);
    }
}
