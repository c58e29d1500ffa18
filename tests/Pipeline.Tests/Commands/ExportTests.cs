using System.Globalization;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Commands;

public sealed class ExportTests : IDisposable
{
    private readonly Workspace _here = new();

    public ExportTests() => _here.Write("inputs/a.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void Toulbar2_gives_a_solution_file_the_stored_energy()
    {
        string toulbar2 = Programs.Require("toulbar2");
        _here.Expect(0, "run", "inputs", "--top", "3");
        _here.Expect(0, "export", "--out", "out");
        Assert.Contains("Input solution cost: -1.25", _here.StartProgram(toulbar2, ["inputs/a.cfn", "out/a.cfn.sol"]).Wait().Output);
    }

    [Fact]
    public void Ranks_are_lines_of_a_solution_file_and_rows_of_a_table()
    {
        _here.Expect(0, "run", "inputs", "--top", "3", "--margins");
        _here.Expect(0, "export", "a", "--out", "out", "--format", "sol,csv", "--top", "2");
        Assert.Equal("1 2\n1 1\n", Read("out/a.cfn.sol"));
        Assert.Equal(
            [
                "a,1,0,-1.25,0,A1,1,S1,1.75,0,S0,,,,", "a,1,0,-1.25,1,A2,2,T2,1.25,1,T1,,,,",
                "a,1,1,0,0,A1,1,S1,,,,,,,", "a,1,1,0,1,A2,1,T1,,,,,,,",
            ],
            File.ReadLines(_here["out/a.cfn.csv"]).Skip(1));
        Assert.Contains(",optimal,-1.25,", Read("out/results.csv"));
    }

    [Fact]
    public void Names_stay_text_in_a_spreadsheet()
    {
        _here.Write("inputs/1e10.csv", OddSamples.Table(("=SUM(1,2)", "1-2"), ("é", "say \"x\"")));
        _here.Expect(0, "run", "inputs/1e10.csv");
        _here.Expect(0, "export", "--out", "out", "--format", "csv");
        Assert.Equal(
            ["'1e10,1,0,-3,0,\"'=SUM(1,2)\",0,'1-2,,,,,,,", "'1e10,1,0,-3,1,é,0,\"say \"\"x\"\"\",,,,,,,"],
            File.ReadLines(_here["out/1e10.csv.csv"]).Skip(1));
        Assert.Equal([0xEF, 0xBB, 0xBF], File.ReadAllBytes(_here["out/1e10.csv.csv"])[..3]);
    }

    [Fact]
    public void A_structure_has_ranks_as_models_and_on_request_margins_as_B_factors()
    {
        _here.Write("inputs/x.pdb", Samples.Helix());
        _here.Expect(0, "run", "inputs", "--out", "packed");
        _here.Expect(0, "export", "--out", "out");
        Assert.Equal(Read("packed/x.pdb"), Read("out/x.pdb"));
        Assert.Contains("it has no margins", _here.Expect(1, "export", "--out", "out", "--margins").Error);

        _here.Expect(0, "run", "inputs", "--top", "3", "--margins");
        _here.Expect(0, "export", "x", "--out", "out", "--margins");
        string[] lines = File.ReadAllLines(_here["out/x.pdb"]);
        Assert.Equal(3, lines.Count(line => line.StartsWith("MODEL ", StringComparison.Ordinal)));
        double margin = _here.Number("SELECT margin FROM margins JOIN residues USING (result_id, position) WHERE rank = 0 AND number = 3");
        string atom = lines.First(line => line.Contains(" NZ  LYS A   3", StringComparison.Ordinal));
        Assert.Equal(margin, double.Parse(atom[60..66], CultureInfo.InvariantCulture), tolerance: 0.006);
    }

    [Fact]
    public void Targets_of_one_name_get_files_of_their_own()
    {
        _here.Write("inputs/more/a.cfn", Samples.Dense(seed: 1, positions: 3));
        _here.Write("inputs/more/a.cfn.gz", Samples.Dense(seed: 1, positions: 4));
        _here.Expect(0, "run", "inputs");
        string[] files = _here.Expect(0, "export", "--out", "out").Output.Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal([2, 3, 4], files.Select(file => Read(file).Split(' ').Length));
        Assert.Equal(files[2], _here.Expect(0, "export", "inputs/more/a.cfn.gz", "--out", "out").Output.Trim());
    }

    [Fact]
    public void Only_an_earlier_output_is_overwritten_and_none_becomes_an_input()
    {
        _here.Write("inputs/x.pdb", Samples.Helix());
        _here.Expect(0, "run", "inputs", "--top", "2", "--margins");
        _here.Write("inputs/results.csv", "my notes");
        string refusals = _here.Expect(1, "export", "--out", "inputs", "--format", "structure,csv").Error;
        Assert.Contains("would overwrite an input", refusals);
        Assert.Contains("is no output of sidechainlr", refusals);
        Assert.Equal((Samples.Helix(), "my notes"), (Read("inputs/x.pdb"), Read("inputs/results.csv")));

        _here.Expect(0, "export", "--out", "inputs/out", "--format", "structure,csv,sol");
        _here.Expect(0, "export", "--out", "inputs/out", "--format", "structure,csv,sol", "--margins");
        _here.Expect(0, "run", "inputs");
        Assert.Equal(["a", "x"], _here.Rows("SELECT target FROM results ORDER BY target"));
    }

    [Fact]
    public void A_changed_missing_or_failed_input_is_named_and_the_rest_go_on()
    {
        _here.Write("inputs/changed.pdb", Samples.Helix());
        _here.Write("inputs/gone.pdb", Samples.Helix());
        _here.Write("inputs/kept.pdb", Samples.Helix());
        _here.Write("inputs/cut.cfn", "{");
        _here.Expect(1, "run", "inputs");
        _here.Expect(0, "export", "--out", "before");
        Assert.Contains("no assignment to write: failed", _here.Expect(1, "export", "cut", "--out", "before").Error);

        _here.Write("inputs/changed.pdb", Samples.Helix("ALA LEU LYS PHE"));
        _here.Write("inputs/a.cfn", Samples.Tiny("2.00"));
        File.Delete(_here["inputs/gone.pdb"]);
        string messages = _here.Expect(1, "export", "--out", "out").Error;
        Assert.Contains("changed.pdb: no structure is written, because the file has changed", messages);
        Assert.Contains("gone.pdb: no structure is written, because the file is gone", messages);
        Assert.Contains("a.cfn: the file has changed", messages);
        Assert.Equal(["a.cfn.sol", "kept.pdb"], Directory.GetFiles(_here["out"]).Select(Path.GetFileName).Order());
    }

    [Theory]
    [InlineData("Did you mean 'csv'?", "--out", "out", "--format", "cvs")]
    [InlineData("none of the targets is a structure", "--out", "out", "--format", "structure")]
    [InlineData("this call writes none", "--out", "out", "--margins")]
    [InlineData("whole number from 1", "--out", "out", "--top", "0")]
    [InlineData("takes a folder", "--out", "results.db")]
    [InlineData("no target 'nothing'", "nothing", "--out", "out")]
    public void A_call_that_cannot_be_meant_is_refused(string message, params string[] arguments)
    {
        _here.Expect(0, "run", "inputs");
        Assert.Contains(message, _here.Expect(2, ["export", .. arguments]).Error);
        Assert.False(Path.Exists(_here["out"]));
    }

    private string Read(string relative) => File.ReadAllText(_here[relative]);
}
