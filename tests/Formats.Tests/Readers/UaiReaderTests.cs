namespace SidechainLR.Formats.Tests.Readers;

public sealed class UaiReaderTests
{
    [Theory]
    [InlineData(".uai", "0", double.PositiveInfinity)]
    [InlineData(".uai", "-0.0e5", double.PositiveInfinity)]
    [InlineData(".uai", "2", -0.6931471805599453)]
    [InlineData(".uai", "4.87331e-525", 1207.273400444378)]
    [InlineData(".uai", "1E+400", -921.0340371976183)]
    [InlineData(".LG", "0", 0.0)]
    [InlineData(".LG", "-1e40", 1e40)]
    [InlineData(".LG", "-inf", double.PositiveInfinity)]
    public void An_entry_gives_its_energy(string extension, string entry, double energy) =>
        Assert.Equal(energy, Sample.Read(extension, $"BAYES 1 1 1 1 0 1 {entry}").Energies.EnergyOf([0]), 1e-6);

    [Fact]
    public void Constants_and_reversed_scopes_add_up() =>
        Sample.AssertEnergies([1, 4, 4, 7], Sample.Read(".LG", "MARKOV 2 2 2 3  0  2 0 1  2 1 0  1 -1  4 0 -1 -2 -3  4 0 -1 -2 -3"));

    [Theory]
    [InlineData("1 0\n2 0.5 -0.5", 3, "negative probability")]
    [InlineData("1 0\n2 0.5 -1e-999", 3, "negative probability")]
    [InlineData("1 0\n2 0.5\nnan", 4, "not a number")]
    [InlineData("1 0\n2 0.5 0,5", 3, "decimal point")]
    [InlineData("1 0\n3 1 1 1", 3, "declares '3' entries, but its scope has 2")]
    [InlineData("1 0\n2 1\n", 3, "cut short")]
    [InlineData("1 0\n2 1 1\n1", 4, "surplus data")]
    [InlineData("1 3", 2, "'3' is out of range")]
    [InlineData("3 0 1 2", 2, "not pairwise")]
    public void A_fault_is_named_with_its_line(string rest, int line, string cause) =>
        Sample.AssertRefused(".uai", "MARKOV 3 2 2 2 1\n" + rest, line, cause);
}
