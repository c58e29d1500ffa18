using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Tests.Sequences;

public sealed class PositionalSequenceTests
{
    // P Q I T L W Q R P L V T, with residue 3 in HETATM records and residue 5 without its O.
    private static readonly string Gappy = Packed.Filter(
        Packed.EditAtoms(Packed.Peptide, line => Packed.NumberOf(line) == 3 ? "HETATM" + line[6..] : line),
        line => line[12..26] != " O   LEU A   5");

    [Theory]
    [InlineData("ACDEFGHKMN", "ACIDLEFGHKMN")]
    [InlineData("ACDSEFGHKMN", "ACIDSEFGHKMN")]
    [InlineData("ACYDSEFGHKMN", "ACYDSEFGHKMN")]
    [InlineData("ACxDSEFGHKMx", "ACIDSEFGHKMG")]
    public void Its_length_tells_which_residues_the_caller_counted(string letters, string expected) =>
        Assert.Equal(expected, string.Concat(Plan(Gappy, letters).Residues.Select(residue => residue.Target!.Letter)));

    [Fact]
    public void Lower_case_holds_even_throughout_but_not_where_the_type_changes()
    {
        PackingPlan plan = Plan(Packed.Peptide, "pqitlwqrplvw");

        Assert.Equal([.. Enumerable.Repeat(ResidueRole.Held, 11), ResidueRole.Packed], plan.Residues.Select(residue => residue.Role));
    }

    [Fact]
    public void FASPR_has_no_meaning_for_other_letters()
    {
        InputException refusal = Assert.Throws<InputException>(() => Plan(Packed.Peptide, "PQITLWQRPLVB", SequenceRules.Faspr));

        Assert.Contains("letter 'B'", refusal.Message);
    }

    private static PackingPlan Plan(string structure, string letters, SequenceRules rules = SequenceRules.Scwrl)
    {
        using var bytes = new MemoryStream(Encoding.UTF8.GetBytes(structure));
        var sequence = new SequenceFile("sequence", Encoding.UTF8.GetBytes(letters)) { Rules = rules };
        return PlannedStructure.Read(bytes, "x.pdb", sequence, new PackingOptions(), new ReadOptions()).Plan;
    }
}
