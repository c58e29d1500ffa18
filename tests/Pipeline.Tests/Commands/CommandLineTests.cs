using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Commands;

public sealed class CommandLineTests : IDisposable
{
    private readonly Workspace _here = new();

    public CommandLineTests() => _here.Write("inputs/a.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [Theory]
    [InlineData("rnu inputs", "Did you mean 'run'?")]
    [InlineData("run inputs --timelimit=5", "Did you mean '--time-limit'?")]
    [InlineData("run inputs --method subgradent", "Did you mean 'subgradient'?")]
    [InlineData("run input", "input: no such file or directory. Did you mean 'inputs'?")]
    [InlineData("run inputs --jobs 0", "--jobs must be a whole number")]
    [InlineData("run inputs --db --force", "--db needs a value")]
    [InlineData("run inputs --shard 2/2", "--shard must be I/N")]
    [InlineData("run inputs --top 3 --method subgradient", "--top needs --method adjust")]
    [InlineData("run inputs --patience 3", "--patience has no effect")]
    [InlineData("run inputs --no-disulfides", "--no-disulfides has no effect")]
    [InlineData("run inputs --db inputs", "is a folder")]
    [InlineData("run inputs --out inputs/a.cfn", "it is a file")]
    [InlineData("--db x.db run inputs", "--db goes after the command")]
    [InlineData("run", "run needs PATH.")]
    [InlineData("verify --jobs many", "--jobs must be a whole number")]
    [InlineData("status", "There is no store")]
    public void A_faulty_call_is_explained_and_leaves_nothing_behind(string call, string message)
    {
        Finished finished = _here.Expect(2, call.Split(' '));

        Assert.Contains(message, finished.Error);
        Assert.Empty(finished.Output);
        Assert.Empty(Directory.GetFiles(_here.Root));
    }

    [Fact]
    public void Help_has_examples_and_each_run_stores_the_release()
    {
        Assert.Contains("sidechainlr run examples", _here.Expect(0, "--help").Output);
        Assert.Contains("sidechainlr query \"SELECT", _here.Expect(0, "query", "--help").Output);
        _here.Expect(0, "run", "inputs");
        Assert.Equal(
            _here.Row("SELECT 'sidechainlr ' || release || ' (commit ' || coalesce(commit_id, 'unknown') || ')' FROM runs"),
            _here.Expect(0, "--version").Output.TrimEnd());
    }

    [Fact]
    public void Flags_win_over_the_settings_file_and_the_file_over_defaults()
    {
        _here.Write("config/night.json", "{ // nightly\n \"top\": 2, \"timeLimit\": 7, \"db\": \"night.db\", }");
        _here.Expect(0, "run", "inputs", "--config", "config/night.json", "--top", "4");
        Assert.Equal("7|4", _here.Row("SELECT time_limit, (SELECT count(*) FROM solutions) FROM results", "config/night.db"));
    }

    [Fact]
    public void Verify_finds_a_wrong_energy_and_a_changed_file_but_forgives_a_deleted_one()
    {
        _here.Write("inputs/b.cfn", Samples.Dense(1));
        _here.Expect(0, "run", "inputs");
        File.Delete(_here["inputs/b.cfn"]);
        Assert.Contains("1 verified, 0 mismatched, 1 gone", _here.Expect(0, "verify").Output);

        _here.Rows("UPDATE choice SET rotamer = 0");
        Assert.Contains("stored with energy -1.25, but the input gives 1", _here.Expect(1, "verify").Output);
        _here.Write("inputs/a.cfn", Samples.Tiny("-2.00"));
        Assert.Contains("the file has changed", _here.Expect(1, "verify").Output);
    }
}
