using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Tests.Files;

public sealed class MmcifTests
{
    private const string Head = """
        data_test
        _struct.title
        ;A title with loop_ and _atom_site.id in it
        ;
        loop_
        _entity_poly_seq.num
        _entity_poly_seq.mon_id
        1 PRO 2 GLN
        _struct_conf.beg_auth_asym_id ABCD
        _struct_conf.beg_auth_seq_id 102
        _struct_conf.beg_auth_comp_id GLN
        _struct_conf.details 'it's "quoted"'
        loop_
        _atom_site.id
        _atom_site.label_atom_id
        _atom_site.label_comp_id
        _atom_site.label_asym_id
        _atom_site.label_seq_id
        _atom_site.auth_asym_id
        _atom_site.auth_seq_id
        _atom_site.Cartn_x
        _atom_site.Cartn_y
        _atom_site.Cartn_z

        """;

    private const string Tail = """
        900 "O5'" DA Y . N 1 90 90 90 # a comment
        loop_
        _atom_site_anisotrop.id
        _atom_site_anisotrop.U[1][1]
        5 0.5 900 0.9

        """;

    /// <summary>The peptide, with label ids that differ from the author's, and a nucleotide's atom.</summary>
    private static readonly string Peptide = Head + string.Concat(Packed.Peptide.Split('\n')[..^1].Select(
        line => $"{line[6..16]} {line[17..20]} X {line[22..26]} ABCD {Packed.NumberOf(line) + 100} {line[30..54]}\n")) + Tail;

    [Fact]
    public void The_content_tells_the_format_and_both_give_one_answer()
    {
        var packed = new Packed(Peptide);

        Assert.Equal(new Packed(Packed.Peptide).Energy, packed.Energy);
        Assert.Equal("ABCD:101:PRO", packed.Problem.Energies.PositionName(0));
        Assert.StartsWith("# Packed by SidechainLR\n" + Head, packed.Text);
        Assert.Equal(packed.Text, new Packed(packed.Text).Text);
        Assert.StartsWith("# Packed by SidechainLR\n# 1.9 Å map\ndata_", new Packed("# 1.9 Å map\n" + Peptide).Text);
    }

    [Fact]
    public void New_atoms_get_both_kinds_of_id_and_quotes_survive()
    {
        var packed = new Packed(Peptide, new PackingOptions { Mutations = ["ABCD:102:SER"] });

        Assert.Single(packed.Lines, line => line.StartsWith("13 OG SER X 2 ABCD 102 ", StringComparison.Ordinal));
        Assert.Contains("100 \"O5'\" DA Y . N 1 90 90 90", packed.Text);
        Assert.EndsWith("_atom_site_anisotrop.U[1][1]\n100 0.9\n", packed.Text);
        Assert.Contains("_struct_conf.beg_auth_comp_id SER\n_struct_conf.details 'it's \"quoted\"'\n", packed.Text);
        Assert.Contains("_entity_poly_seq.mon_id\n1 PRO\n2 SER\n", packed.Text);
    }

    [Fact]
    public void Ranks_and_margins_get_the_columns_that_they_need()
    {
        var packed = new Packed(Peptide);
        string text = packed.Write([packed.Model, packed.Model], [.. Enumerable.Repeat<double?>(1.5, 12)]);
        CifTable atoms = new CifDocument(text, "x").Tables.Single(table => table.Category == "atom_site");

        Assert.Equal(2 * 103, atoms.RowCount);
        Assert.Equal("1.50", atoms.Value(103, atoms.Column("B_iso_or_equiv")));
        Assert.Equal("2", atoms.Value(103, atoms.Column("pdbx_PDB_model_num")));
        Assert.Contains("only the first model", new Packed(text).Warnings);
        Assert.Equal(2 * 103, new CifDocument(new Packed(text).Text, "x").Tables.Single(table => table.Category == "atom_site").RowCount);
    }

    [Theory]
    [InlineData("90 90 90 #", "90 90 #", "line 126: the _atom_site table ends with 9 of a row's 10 values")]
    [InlineData("90 90 90 #", "90 9x 90 #", "line 126: expected a coordinate")]
    [InlineData("N 1 90", "N one 90", "line 126: expected a residue number, found 'one'")]
    [InlineData("\"O5'\"", "\"O5'", "line 126: a quoted value is not closed")]
    [InlineData("in it\n;", "in it", "line 3: the text field")]
    [InlineData("Cartn_z", "fract_z", "line 13: the _atom_site table has no column Cartn_z")]
    [InlineData("_atom_site.", "_refln.", "no atoms found")]
    public void Faults_are_named_with_their_place(string sound, string faulty, string message) =>
        Assert.Contains(message, Packed.Refusal(Peptide.Replace(sound, faulty)).Message);
}
