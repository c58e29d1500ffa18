using SidechainLR.Pipeline.Report;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Tests.Report;

public sealed class VerdictTests
{
    [Theory]
    [InlineData("optimal", "finished", false, "good", "The one target is proven optimal")]
    [InlineData("feasible", "finished", false, "warn", "1 of 1 target stopped short of a proof")]
    [InlineData("unknown", "finished", false, "bad", "1 of 1 target stopped with no assignment")]
    [InlineData("optimal", "running", true, "plain", "The run is still going")]
    [InlineData("optimal", "running", false, "bad", "The last run died before it finished")]
    [InlineData("failed", "interrupted", false, "bad", "The last run was interrupted; 1 of 1 target failed")]
    public void Only_a_finished_run_of_proofs_went_well(string status, string state, bool alive, string tone, string headline)
    {
        var latest = new LatestResults(
            [new ResultRow { Status = status }], [new RunRow { State = state, Targets = 1 }], IsFirst: true, [], TargetsWithWarnings: 0);
        Assert.Equal(new Verdict(tone, headline), Verdict.On(latest, alive));
    }
}
