using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Commands;

public sealed class ShowTests : IDisposable
{
    private readonly Workspace _here = new();

    public ShowTests() => _here.Write("inputs/tiny.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [Fact]
    public void A_target_has_its_energies_plot_alternatives_and_margins()
    {
        _here.Expect(0, "run", "inputs", "--top", "3", "--margins");
        string sheet = _here.Expect(0, "show", "tiny").Output;
        Assert.StartsWith("tiny: optimal", sheet);
        Assert.Matches(@"energy +-1\.250000\n +lower bound +-1\.250000\n +gap +0\.000000", sheet);
        Assert.Matches(@"\|.*=\r?\n", sheet);
        Assert.Matches(@"1 +0\.000000 +1\.250000 +A2=T1", sheet);
        Assert.Matches(@"0 +A1 +1 +S1 +1\.750000 +S0", sheet);

        Assert.Matches(@"1 +A2 +1 +T1 +T2", _here.Expect(0, "show", "tiny", "--rank", "1").Output);
        Assert.Contains("holds 3 assignments", _here.Expect(2, "show", "tiny", "--rank", "3").Error);
    }

    [Fact]
    public void A_misspelt_name_gets_a_suggestion_and_a_shared_one_its_paths()
    {
        string twin = _here.Write("inputs/more/tiny.cfn", Samples.Tiny("5.00"));
        _here.Expect(0, "run", "inputs");
        Assert.Contains("Did you mean 'tiny'?", _here.Expect(2, "show", "tniy").Error);

        string paths = _here.Expect(2, "show", "tiny").Error;
        Assert.Contains(twin, paths);
        Assert.Contains(_here["inputs/tiny.cfn"], paths);
        Assert.Contains("-1.250000", _here.Expect(0, "show", "inputs/tiny.cfn").Output);

        File.Delete(twin);
        Assert.Contains("4.750000", _here.Expect(0, "show", "more/tiny.cfn").Output);
    }

    [Fact]
    public void A_target_without_a_proven_assignment_says_why()
    {
        _here.Write("inputs/cut.cfn", Samples.Tiny()[..90]);
        _here.Write("inputs/none.uai", OddSamples.Infeasible);
        _here.Write("hard.cfn", Samples.Hard());
        _here.Expect(1, "run", "inputs");
        _here.Run("run", "hard.cfn", "--time-limit", "1");
        Assert.StartsWith("cut: failed (line 2: ", _here.Expect(0, "show", "cut").Output);
        Assert.StartsWith("none: infeasible (every assignment is forbidden)", _here.Expect(0, "show", "none").Output);
        Assert.Contains("stopped at the time limit", _here.Expect(0, "show", "hard").Output);
    }

    [SkippableFact]
    public void Names_stay_text_and_a_pipe_gets_every_position()
    {
        Skip.If(OperatingSystem.IsWindows(), "file names cannot hold control characters");
        _here.Write("inputs/[red]\e[2J.csv", OddSamples.Table(("[bold]x[/]", "\e[31mred")));
        _here.Write("inputs/long.csv", OddSamples.Long(2000));
        _here.Expect(0, "run", "inputs", "--margins");

        string sheet = _here.Expect(0, "show", "[red]\e[2J").Output;
        Assert.DoesNotContain('\e', sheet);
        Assert.Matches(@"\[bold]x\[/] +0 +\\x1b\[31mred", sheet);
        Assert.Equal(
            2000,
            _here.Expect(0, "show", "long").Output.Split('\n').Count(line => line.EndsWith("1.500000  other", StringComparison.Ordinal)));
    }
}
