using SidechainLR.Packing.Files;
using SidechainLR.Packing.Tests.Bonds;

namespace SidechainLR.Packing.Tests.Files;

public sealed class PdbRecordTests
{
    [Theory]
    [InlineData("PFRMAT TS\nTARGET T1\nMODEL 1\nPARENT N/A\n", "TER\nEND\n", "PFRMAT TARGET REMARK MODEL PARENT ATOM TER END")]
    [InlineData("HEADER\nTITLE\nCRYST1\n", "END\n# scores\n", "HEADER TITLE REMARK CRYST1 ATOM END # scor")]
    [InlineData("CRYST1\nMODEL 1\n", "ENDMDL\n", "REMARK CRYST1 MODEL ATOM ENDMDL END")]
    public void Records_keep_their_order(string header, string trailer, string expected) =>
        Assert.Equal(expected, Records(new Packed(header + Packed.Peptide + trailer).Text));

    [Fact]
    public void Each_rank_of_a_CASP_file_names_its_parent()
    {
        var packed = new Packed($"PFRMAT TS\nMODEL 1\nPARENT N/A\n{Packed.Peptide}END\n");

        Assert.Equal(
            "PFRMAT REMARK MODEL PARENT ATOM ENDMDL MODEL PARENT ATOM ENDMDL END", Records(packed.Write([packed.Model, packed.Model])));
    }

    [Fact]
    public void A_new_bridge_gets_its_records_where_the_format_puts_them()
    {
        string numbered = Inputs.AtomsOf(new Packed(Inputs.BareToxin).Text);
        var packed = new Packed($"SHEET\nCRYST1\n{Packed.Bare(numbered)}CONECT    1    2\nEND\n");
        string Serial(int number) => packed.Lines.Single(line => line.Contains($"SG  CYS A{number,4}", StringComparison.Ordinal))[6..11];

        Assert.Equal("REMARK SHEET SSBOND CRYST1 ATOM CONECT END", Records(packed.Text));
        Assert.Equal(
            $"SSBOND   1 CYS A   10    CYS A   81                          1555   1555  {packed.Distance(10, "SG", 81, "SG"):F2}",
            packed.Lines[2]);
        Assert.EndsWith($"CONECT{Serial(10)}{Serial(81)}\nCONECT{Serial(81)}{Serial(10)}\nEND\n", packed.Text);
        Assert.Equal(packed.Text, new Packed(packed.Text).Text);
    }

    [Fact]
    public void A_link_and_its_serial_numbers_last_as_long_as_the_bond()
    {
        string[] atoms = Inputs.Lactam.Split('\n');
        string Serial(string atom) => atoms.Single(line => line.Contains(atom, StringComparison.Ordinal))[6..11];
        string input = $"{Inputs.LactamRecord}{Inputs.Lactam}CONECT{Serial("NZ  LYS")}{Serial("CD  GLU")}\n";
        var freed = new Packed(input, new PackingOptions { Movable = "A:88,A:92" });

        Assert.Equal("REMARK LINK ATOM CONECT END", Records(new Packed(input).Text));
        Assert.Equal("REMARK ATOM END", Records(freed.Text));
        Assert.Equal("bond given up, as the options ask: A:88:LYS NZ - A:92:GLU CD", freed.Warnings);
    }

    [Fact]
    public void A_link_that_was_typed_without_its_columns_is_reported() =>
        Assert.EndsWith("columns are not aligned: line 1", new Packed("LINK NZ LYS A 88 CD GLU A 92\n" + Inputs.Helix).Warnings);

    [Fact]
    public void A_link_after_the_atoms_counts_too()
    {
        string input = Inputs.Helix + Inputs.LactamRecord;

        Assert.Equal("REMARK ATOM LINK END", Records(new Packed(input).Text));
        Assert.Equal("REMARK ATOM END", Records(new Packed(input, new PackingOptions { Mutations = ["A:88:ALA"] }).Text));
    }

    [Fact]
    public void Of_the_links_of_two_conformers_one_is_left_without_its_label()
    {
        string Labelled(string line, char label) => line[..16] + label + line[17..];
        string twice = Packed.EditAtoms(
            Inputs.Lactam, line => line[13..15] == "NZ" ? $"{Labelled(line, 'A')}\n{Labelled(line, 'B')}" : line);
        var packed = new Packed(Labelled(Inputs.LactamRecord, 'A') + Labelled(Inputs.LactamRecord, 'B') + twice);

        Assert.Equal(Inputs.LactamRecord, Packed.Filter(packed.Text, line => line[0] == 'L'));
    }

    [Fact]
    public void A_mutation_keeps_the_residues_that_have_no_coordinates()
    {
        // Residues 6 and 7 are unobserved. Residue 5 could be either leucine before them, but for its number.
        const string Listed = "SEQRES   1 A   13  MET PRO GLN ILE THR LEU LEU GLN ARG PRO LEU VAL THR\n";
        string input = Listed + Packed.Filter(Packed.Peptide, line => Packed.NumberOf(line) is not (6 or 7));

        Assert.Equal(
            "SEQRES   1 A   13  MET PRO GLN ILE THR ALA LEU GLN GLY PRO LEU VAL THR",
            new Packed(input, new PackingOptions { Mutations = ["A:5:ALA", "A:8:GLY"] }).Lines[1].TrimEnd());
    }

    /// <summary>The names of the records, with each run of one name given once.</summary>
    private static string Records(string text)
    {
        string[] names = [.. text.Split('\n')[..^1].Select(line => PdbFile.RecordName(line).ToString())];
        return string.Join(' ', names.Where((name, i) => i == 0 || name != names[i - 1]));
    }
}
