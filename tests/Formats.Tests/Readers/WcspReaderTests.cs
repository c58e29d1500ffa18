namespace SidechainLR.Formats.Tests.Readers;

public sealed class WcspReaderTests
{
    private const double Forbidden = double.PositiveInfinity;

    [Theory]
    [InlineData("p 2 2 3 99  2 2  -1 0 1 1 1 4  1 1 1 -1  0 10 0", 12.0, 15.0, 15.0, 18.0)]
    [InlineData("p 2 2 2 99  2 2  -2 0 1 0 1 0 1 5  2 1 0 0 -1", 0.0, 5.0, 5.0, 0.0)]
    [InlineData("p 1 3 2 10  3  1 0 0 3 0 10 1 9 2 8  0 1 0", Forbidden, Forbidden, 9.0)]
    [InlineData("p 1 2 1 9223372036854775807  2  1 0 9223372036854775807 2 0 7 0 3", 3.0, Forbidden)]
    public void Each_form_gives_its_energies(string text, params double[] expected)
    {
        Sample.AssertEnergies(expected, Sample.Read(".wcsp", text));
        Assert.Empty(Sample.Read(".wcsp", text).Warnings);
    }

    [Theory]
    [InlineData("3 0 1 0 0 0", "arity 3 is not pairwise")]
    [InlineData("-3 0 1 0 0 0", "arity 3 is not pairwise")]
    [InlineData("2 0 1 -1 >= 0 0", "function '>=' is not supported")]
    [InlineData("1 0 0 1 0 -4", "negative")]
    [InlineData("1 0 0 1 0 0.5", "a whole number")]
    [InlineData("1 0 0 1 2 5", "'2' is out of range")]
    [InlineData("1 2 0 0", "'2' is out of range")]
    [InlineData("1 0 0 -1", "not defined before")]
    [InlineData("1 0 0 2 0 5", "cut short")]
    [InlineData("1 0 0 0 1 1 0 0", "surplus data")]
    public void A_fault_is_named_with_its_line(string function, string cause) =>
        Sample.AssertRefused(".wcsp", $"p 2 2 1 9\n2 2\n{function}\n", 3, cause);

    [Fact]
    public void Costs_that_a_double_cannot_hold_are_warned_of() =>
        Assert.Contains("2^53", Assert.Single(Sample.Read(".wcsp", "p 1 2 1 900000000000000000 2 1 0 0 1 0 9007199254740993").Warnings));
}
