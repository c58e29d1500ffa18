using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Tests.Readers;

public sealed class TableReaderTests
{
    private const string Header = "position1,rotamer1,position2,rotamer2,energy\n";

    [Theory]
    [InlineData("A,0,,,0.5\nA,1,A,1,1\nB,0,,,0\nB,0,A,1,-2\nA,1,B,0,-2.0")]
    [InlineData("Energies, run 3\n\n" + Header + "A,0,,,0.5\n,,,,\nA,1,,,1\n# note\nB,0,,,0\n" + Header + "A,1,B,0,-2")]
    [InlineData("sep=;\nPos 1;Rot 1;Pos 2;Rot 2;Energy (kcal/mol)\nA;0;;;0,5\nA;1;;;1\nB;0;;;0\nA;1;B;0,0;\u22122,000")]
    [InlineData(
        "ENERGY\tRotamer2\tnote\tPosition2\tRotamer1\tPosition1\n0.5\t\t\t\t0\tA\n1\t\tx y\t\t1\tA\n0\t\t\t\t0\tB\n-2\t0\t\tB\t1\tA")]
    [InlineData("," + Header + "0,A,0,,,0.5\n1,A,1,,,1.0\n2,B,0,,,0.0\n3,A,1,B,0.0,-2.0")]
    [InlineData(",0,1,2,3,4\n0,A,0,,,0.5\n1,A,1,,,1.0\n2,B,0,,,0.0\n3,A,1,B,0.0,-2.0")]
    [InlineData(
        "\"position1\" \"rotamer1\" \"position2\" \"rotamer2\" \"energy\"\n\"1\" \"A\" 0 NA NA 0.5\n\"2\" \"A\" 1 NA NA 1\n\"5\" \"B\" 0 "
        + "NA NA 0\n\"6\" \"A\" 1 \"B\" 0 -2")]
    [InlineData("i,a,j,b,w\n\"A\", \"0\" ,\"\",\"\",\"0,5\"\nA , 1,,,1,\nB,0,,,0\nA,1,B,0,-2")]
    [InlineData("# pos1 rot1 pos2 rot2 energy\nA 0 0.5\nA 1 1\nB 0 0\nA 1 B 0 -2")]
    [InlineData("Pair energies of my protein\n1 A 0 A 0 0.5\n2\tA 1 A 1 1\n3 B 0 B 0 0\n4 A 1 B 0 -2")]
    [InlineData(",,,,,\n,Title,,,,\n," + Header + ",A,0,,,0.5\n,A,1,,,1\n,B,0,,,0\n,A,1,B,0,-2")]
    public void Each_way_of_saving_gives_the_same_table(string text)
    {
        NamedEnergySet named = Sample.Read(".csv", text);
        Sample.AssertEnergies([0.5, -1], named);
        Assert.Equal("A:0,1 B:0", Sample.AllNames(named));
    }

    [Theory]
    [InlineData("Energies\nThe columns are position1, rotamer1, position2, rotamer2, energy.")]
    [InlineData("The columns are position1, rotamer1, position2, rotamer2, energy.")]
    [InlineData("Each file has the header\n" + Header + "and then one energy to a row.")]
    [InlineData(
        "a/README.txt: skipped: not an energy table: expected rows of position1, rotamer1, position2, rotamer2 and energy\n1 skipped.")]
    public void Prose_that_names_the_columns_is_foreign(string text) =>
        Assert.True(Assert.Throws<InputException>(() => Sample.Read(".txt", text)).IsForeign);

    [Fact]
    public void Columns_that_would_change_the_answer_are_not_dropped_in_silence()
    {
        Sample.AssertRefused(".csv", "chain1,res1,rot1,chain2,res2,rot2,energy\nA,12,0,,,,1\nB,12,1,,,,3", line: 1, "chain");
        Sample.AssertRefused(".csv", "pos1,rot1,pos2,rot2,vdw_energy,elec,total\nA,0,,,1,2,3", line: 1, "once");
        Assert.Contains(
            "'vdw_energy'. Ignored: 'elec'", Assert.Single(Sample.Read(".csv", "pos1,rot1,pos2,rot2,vdw_energy,elec\nA,0,,,1,2").Warnings));
    }

    [Fact]
    public void A_row_that_is_taken_for_a_comment_gets_a_warning_and_counts_in_quotes()
    {
        Assert.Contains("line 3", Assert.Single(Sample.Read(".csv", Header + "A,0,,,0.5\n#15,0,,,1").Warnings));
        Sample.AssertEnergies([1.5], Sample.Read(".csv", Header + "A,0,,,0.5\n\"#15\",0,,,1"));
    }

    [Fact]
    public void Integers_are_ordered_by_value_and_other_names_by_appearance()
    {
        Assert.Equal(
            "-5:z,2,a 9:3,20 10:0", Sample.AllNames(Sample.Read(".csv", "10,0,,,0\n9,20,,,0\n9,3,,,0\n-5,z,,,0\n-5,2,,,0\n-5,a,,,0")));
        Assert.Equal("10:0 a \"b\", c:0 9:0", Sample.AllNames(Sample.Read(".csv", "10,0,,,0\n\"a \"\"b\"\", c\",0,,,0\n9,0,,,0")));
    }

    [Fact]
    public void A_pair_within_one_position_is_warned_of() =>
        Assert.Contains("line 3", Assert.Single(Sample.Read(".csv", "A,0,,,0\nA,1,,,0\nA,0,A,1,7").Warnings));

    [Theory]
    [InlineData("A,0,,,1\r\nB,0,,,1\r\nA,0,B,0,2\r\nB,0,A,0,3", 4, "lines 3 and 4")]
    [InlineData("A,0,,,1\rA,0,A,0,2", 2, "lines 1 and 2")]
    [InlineData("A,0,,,1\nA,0,B,0,2", 2, "position 'B' rotamer '0' has no self energy")]
    [InlineData("A,0,B,0,2\nA,1,B,0,2", 1, "no self energy")]
    [InlineData("A,0,B,0,oops\nA,0,,,1\nB,0,,,1", 1, "expected a number, found 'oops'")]
    [InlineData("A,0,B\nA,0,,,1\nB,0,,,1", 1, "expected 5 fields, found 3")]
    [InlineData("A,0,,,NaN", 1, "not a number")]
    [InlineData("1 7 0 7 0 1\n2 9 0 9 0 1\n3 7 0 9", 3, "expected 6 fields, found 4")]
    [InlineData("1 7 0 7 0\n2 9 0 9 0 1\n3 7 0 7 0 1", 1, "expected 6 fields, found 5")]
    [InlineData(Header + "A,0,,,1\nTotal,0,,,1", 3, "row of totals")]
    [InlineData("A,0,,,\nB,0,B,0,\nA,0,B,0,", 1, "energy is missing")]
    [InlineData(Header, 1, "no rows")]
    [InlineData(Header + "A,0,,,", 2, "energy is missing")]
    [InlineData(Header + "A,0,,,#DIV/0!", 2, "expected a number")]
    [InlineData(Header + "A,0,,,0,5", 2, "decimal commas need quotes")]
    [InlineData(Header + "1,0,,,0,5\n2,0,,,1,5", 2, "decimal commas need quotes")]
    [InlineData(Header + "A,0,,,\"1,234\"", 2, "ambiguous")]
    [InlineData(Header + "\"A,0,,,1", 2, "quote is not closed")]
    [InlineData(Header + "A,,,,1", 2, "rotamer of position 'A' is missing")]
    [InlineData("A;0;;;0,5\nA;1;;;1.234", 2, "one decimal mark")]
    [InlineData("position1,rotamer1,position2,rotamer2\nA,0,B,0", 1, "the header must name")]
    [InlineData("Run 3\n" + Header + "A,0,,,x", 3, "expected a number")]
    public void A_damaged_table_fails_with_its_line(string text, int line, string cause) => Sample.AssertRefused(".csv", text, line, cause);

    [Theory]
    [InlineData("These sets were made in 2020\nby the lab.\n\nAsk before you move them.\n")]
    [InlineData("Notes\nColumns:\nposition1 rotamer1 position2 rotamer2 energy\nSee the paper for more.\n")]
    [InlineData("1abc\n2xyz\n")]
    [InlineData("target,rank,position,position_name,rotamer,rotamer_name,energy\nx,0,0,A,1,up,-1.5\nx,0,1,B,0,up,-1.5\n")]
    [InlineData("position,position_name,rotamer,rotamer_name,margin\n0,A,1,up,0.5\n1,B,0,up,1.5\n")]
    [InlineData("rank,position,position_name,rotamer,rotamer_name\n0,0,0,1,1\n0,1,1,0,0\n0,2,2,0,0\n")]
    [InlineData("target,status,positions,rotamers,energy\nx,optimal,3,9,-1.5\ny,optimal,4,9,2.5\n")]
    [InlineData("name,city,age,team,height\nAnn,Oslo,31,red,1.7\nBo,Rome,45,blue,1.8\n")]
    public void What_is_plainly_something_else_is_foreign(string text) =>
        Assert.True(Assert.Throws<InputException>(() => Sample.Read(".csv", text)).IsForeign);
}
