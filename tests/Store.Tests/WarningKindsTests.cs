namespace SidechainLR.Store.Tests;

public sealed class WarningKindsTests
{
    [Theory]
    [InlineData("passed through, being a D amino acid: A:5:LEU", "passed through, being a D amino acid")]
    [InlineData("not being one of the 20 standard amino acids: A:5:NLE", "not being one of the 20 standard amino acids")]
    [InlineData("1abc.fasta has no record for chain B, which keeps its sequence", "… has no record for chain …, which keeps its sequence")]
    [InlineData("no atom has the alternate location 'B'; line 3", "no atom has the alternate location …")]
    [InlineData("the residue's 12 atoms.", "the residue's … atoms")]
    public void A_kind_is_a_warning_without_its_particulars(string warning, string kind) => Assert.Equal(kind, WarningKinds.Of(warning));

    [Fact]
    public void A_target_counts_once_for_each_kind()
    {
        var kinds = new WarningKinds();
        kinds.Add(["gap: A:1", "gap: A:9", "held: A:2"]);
        kinds.Add(["held: B:7"]);

        Assert.Equal([("held", 2), ("gap", 1)], kinds.Counts);
    }
}
