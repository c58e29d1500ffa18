using SidechainLR.Store.Queries;

namespace SidechainLR.Store.Tests.Queries;

public sealed class ShardRunsTests
{
    [Theory]
    [InlineData("b:0/3 b:1/3 b:0/3 b:2/3 a:1/3", "0 1 3")]
    [InlineData("b:0/3 b:2/3 a:1/3", "0 1")]
    [InlineData(":0/3 :2/3 :0/3", "0 1")]
    [InlineData(":0/3 :1/2", "0")]
    public void A_submission_has_each_shards_last_run_and_none_of_the_submission_before(string submissionsAndShards, string expected)
    {
        List<RunRow> runs = [.. submissionsAndShards.Split(' ').Select(run => run.Split(':')).Select((run, index) => new RunRow
        {
            Id = index,
            Shard = run[1],
            Arguments = StoreText.List(
                ["run", "--shard", run[1], "--db", run[0] == "" ? "shard.db" : $"/lab/results.db-nights/{run[0]}/shard.db"])!,
        })];

        Assert.Equal(expected, string.Join(' ', ShardRuns.OfLatest(runs).Select(run => run.Id)));
    }
}
