using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Commands;

public sealed class ConvertTests : IDisposable
{
    private readonly Workspace _here = new();

    public ConvertTests() => _here.Write("inputs/a.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [Theory]
    [InlineData("inputs/a.cfn", "is the input itself")]
    [InlineData("a.cfn.xz", "xz can be read but not written")]
    [InlineData("a.pdb", "convert writes .cfn")]
    public void An_output_that_cannot_be_meant_is_refused(string output, string message) =>
        Assert.Contains(message, _here.Expect(2, "convert", "inputs/a.cfn", output).Error);

    [Fact]
    public void A_converted_file_has_the_optimum_of_its_source()
    {
        _here.Write("inputs/x.pdb", Samples.Helix());
        _here.Expect(0, "convert", "inputs/a.cfn", "inputs/a.LG");
        _here.Expect(0, "convert", "inputs/x.pdb", "inputs/x.cfn");
        _here.Expect(0, "run", "inputs");
        Assert.Equal(
            ["a|2|1", "x|2|1"], _here.Rows("SELECT target, count(*), max(energy) - min(energy) < 1e-3 FROM results GROUP BY target"));

        _here.Write("broken.cfn", "{");
        Assert.Contains("broken.cfn", _here.Expect(1, "convert", "broken.cfn", "broken.uai").Error);
        Assert.False(File.Exists(_here["broken.uai"]));
    }
}
