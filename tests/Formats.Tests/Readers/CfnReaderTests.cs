using System.Text;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Tests.Readers;

public sealed class CfnReaderTests
{
    private const double Forbidden = double.PositiveInfinity;

    [Theory]
    [InlineData("{{p <9.0} [2 2] [{[0] [1 5]} {[0 1] 3 [0 1 0.5]}]}", 4.0, 1.5, 8.0, 8.0)]
    [InlineData("# note\n[[p <9.0] [a [u v] b 2] [f [[b a] [0 \"1\" 2e0 .5]] // note\n]]", 0.0, 2.0, 1.0, 0.5)]
    [InlineData("{{p <9.0} [2] [{[] [1.5]} {[] -1 []} {[x0] 0 [v1 inf]}]}", 0.5, Forbidden)]
    [InlineData("{{p <10.0} [2] [{[0] [12 15]} {[] [-5]}]}", 7.0, Forbidden)]
    [InlineData("{{p <0.8} [2] [{[0] [0.7 0.6]} {[0] [0.1 0.1]}]}", Forbidden, 0.7)]
    [InlineData("{{p >-2} [4] [{[0] [1 -2 inf -inf]}]}", -1.0, Forbidden, Forbidden, Forbidden)]
    [InlineData("{{p <99} [2 2] [a {[0] c} b {[0] [1 2]} c {[1] b}]}", 3.0, 4.0, 5.0, 6.0)]
    [InlineData("{{p <99} [2 2] [a {[0 1] b} b {[1 0] [0 1 2 3]}]}", 0.0, 3.0, 3.0, 6.0)]
    [InlineData("{{p <inf} [2] [{[0] [1e100//note\n1.1e100]}]}", 1e100, Forbidden)]
    public void Each_form_gives_its_energies(string text, params double[] expected) =>
        Sample.AssertEnergies(expected, Sample.Read(".cfn", text));

    [Theory]
    [InlineData("[2]\n[{[0] [1]}]}", 2, "found 1 costs, but the scope needs 2")]
    [InlineData("[2]\n[{[0] [1 2\n3]}]}", 3, "wrong table length")]
    [InlineData("[2]\n[{[0] g}\n]}", 2, "'g' is unresolved")]
    [InlineData("[2] [f {[0] g} g {[0] f}]}", 1, "in a circle")]
    [InlineData("[2 3] [f {[0] g} g {[1] [1 2 3]}]}", 1, "other domain sizes")]
    [InlineData("[2] [f {[0] 1 g} g {[0] [1 2]}]}", 1, "cannot have a default cost")]
    [InlineData("[2] [{[0 0] 0 []}]}", 1, "one variable twice")]
    [InlineData("[a []] []}", 1, "empty domain")]
    [InlineData("[a -5] []}", 1, "interval domain")]
    [InlineData("[a 2\na 2] []}", 2, "'a' is declared twice")]
    [InlineData("[[u u]] []}", 1, "'u' is declared twice")]
    [InlineData("[2] [{[0] [1 2]}]\n", 1, "cut short")]
    [InlineData("[2] []}\n}", 2, "surplus data")]
    [InlineData("[2 2 2] [{[0 1 2] 0 []}]}", 1, "not pairwise")]
    [InlineData("[2 2] [{[0 1] salldiff {var 1}}]}", 1, "function 'salldiff' is not supported")]
    [InlineData("[2] [{[0] 0 [1 0 1 0]}]}", 1, "tuple is repeated")]
    [InlineData("[2] [{[0] 0 [2 1]}]}", 1, "'2' is out of range")]
    [InlineData("[2] [{[0] 0 [1]}]}", 1, "middle of a tuple")]
    [InlineData("[2] [{[b] [1 2]}]}", 1, "'b', which is no variable")]
    [InlineData("[2] [{[0] [1 NaN]}]}", 1, "not a number")]
    [InlineData("[2] [{[0] [1 -1e101]}]}", 1, "below -1e100")]
    [InlineData("[2] [\n # note\n]}", 2, "first column")]
    public void A_fault_is_named_with_its_line(string body, int line, string cause) =>
        Sample.AssertRefused(".cfn", "{{p <9} " + body, line, cause);

    [Theory]
    [InlineData("\"costs\": [1.00, 2]", "\"type\": \"sgcc\", \"params\": {}", 4, "function 'sgcc' is not supported")]
    [InlineData("\"costs\": [1.00, 2]", "[1, 2]", 4, "expected 'costs'")]
    [InlineData("<50.00", "50.00", 1, "a bound such as")]
    public void A_tagged_file_needs_its_tags(string part, string replacement, int line, string cause) =>
        Sample.AssertRefused(".cfn", Sample.Cfn.Replace(part, replacement), line, cause);

    [Fact]
    public void Names_are_kept_in_utf8_and_latin1()
    {
        const string Text = "{{p <9} [é [α b] 2] []}";
        Assert.Equal("é:α,b x1:0,1", Sample.AllNames(Sample.Read(".cfn", Text)));
        Assert.Equal("é:ü,b x1:0,1", Sample.AllNames(Sample.Read(".cfn", Encoding.Latin1.GetBytes(Text.Replace('α', 'ü')))));
    }

    [Theory]
    [InlineData("1.25", 0)]
    [InlineData("1.250", 1)]
    [InlineData("1e-3", 1)]
    public void A_cost_finer_than_the_bound_is_warned_of(string cost, int warnings)
    {
        NamedEnergySet named = Sample.Read(".cfn", "{{p >-9.00} [2] [{[0] [" + cost + " 1]}]}");
        Assert.Equal(warnings, named.Warnings.Count);
        Assert.True(named.Maximise);
    }
}
