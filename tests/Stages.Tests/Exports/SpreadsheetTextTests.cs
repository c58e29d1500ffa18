using SidechainLR.Stages.Exports;

namespace SidechainLR.Stages.Tests.Exports;

public sealed class SpreadsheetTextTests
{
    [Theory]
    [InlineData("=1+1", "+x", "-x", "@x", " =x", "\tx", "#N/A", "'x", "true")]
    [InlineData("1e10", "2E-3", "007", "1.50", "1,5", "5%", "$5", "(5)", "123456789012")]
    [InlineData("1-2", "1/2", "12:30", "1dec", "SEPT2", "Mar-1", "3pm", "1 p", "2024-01-02T03:04Z")]
    public void What_a_spreadsheet_would_alter_gets_an_apostrophe(params string[] names) =>
        Assert.All(names, name => Assert.Equal("'" + name, SpreadsheetText.Guard(name)));

    [Fact]
    public void Ordinary_names_and_indices_are_left_alone() => Assert.All(
        ["", "0", "12", "1aho", "1a62", "1e2e", "E1", "A1", "T2", "A:45:TRP", "LEU_-65_174", "may", "/data/1e10.cfn"],
        name => Assert.Equal(name, SpreadsheetText.Guard(name)));
}
