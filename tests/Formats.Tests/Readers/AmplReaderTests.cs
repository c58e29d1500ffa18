using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Tests.Readers;

public sealed class AmplReaderTests
{
    [Theory]
    [InlineData(" ;", ";# note; 1 2")]
    [InlineData(" := ", ":=")]
    [InlineData("1 4 4", "1 4 0.4e1  1 2 99")]
    [InlineData("data;", "# note\ndata; param iterations := 3;")]
    public void Layout_is_free(string part, string replacement) =>
        Sample.AssertEnergies(Sample.Energies, Sample.Read(".dat", Sample.Ampl.Replace(part, replacement)));

    [Fact]
    public void Rotamers_are_named_by_their_nodes() => Assert.Equal("1:1,2 2:3,4,5", Sample.AllNames(Sample.Read(".dat", Sample.Ampl)));

    [Theory]
    [InlineData("1 5 5", "5 1 5", 8, "u < v")]
    [InlineData("2 3 6", "1 4 4", 9, "duplicate of the one on line 7")]
    [InlineData("3 3 ;", "1 3 ;", 5, "node 1 is a duplicate")]
    [InlineData("1 5 5", "1 6 5", 8, "node 6 is out of range")]
    [InlineData(":= 5", ":= 6", 4, "sum to 6")]
    [InlineData("7 ;", "7", 10, "cut short")]
    [InlineData("costE :=", "costE : 4 5 :=", 6, "other table layouts")]
    [InlineData("costE :=", "costE := [1,*]", 6, "other table layouts")]
    [InlineData("param num_posn", "parm num_posn", 2, "a 'param' statement")]
    [InlineData("param costV := 1 1  2 2.0  3 3 ;", "", 10, "no 'param costV'")]
    public void A_fault_is_named_with_its_line(string part, string replacement, int line, string cause) =>
        Sample.AssertRefused(".dat", Sample.Ampl.Replace(part, replacement), line, cause);

    [Theory]
    [InlineData("# time value\n0.0 1.5\n0.1 1.7\n")]
    [InlineData("data;\nset CITIES := a b;\nparam cost := a 1 b 2;\n")]
    [InlineData("\u0001\u0002\u0003\u0004\0\0\u0007")]
    public void Another_kind_of_dat_file_is_foreign(string text) =>
        Assert.True(Assert.Throws<InputException>(() => Sample.Read(".dat", text)).IsForeign);
}
