using SidechainLR.Formats.Cif;
using SidechainLR.Packing.Tests.Bonds;

namespace SidechainLR.Packing.Tests.Files;

public sealed class MmcifTableTests
{
    private const string Tables = """
        data_dimer
        _entity.id 1
        _entity.type polymer
        _entity.pdbx_number_of_molecules 2
        _entity_poly.entity_id 1
        _entity_poly.pdbx_seq_one_letter_code
        ;MPQIT
        ;
        _entity_poly.pdbx_strand_id A,B
        loop_
        _entity_poly_seq.entity_id _entity_poly_seq.num _entity_poly_seq.mon_id
        1 1 MET  1 2 PRO  1 3 GLN  1 4 ILE  1 5 THR
        _struct_ref.id 1
        _struct_ref.entity_id 1
        loop_
        _struct_ref_seq.align_id _struct_ref_seq.ref_id _struct_ref_seq.pdbx_strand_id
        _struct_ref_seq.seq_align_beg _struct_ref_seq.seq_align_end _struct_ref_seq.db_align_beg _struct_ref_seq.db_align_end
        1 1 A 1 5 11 15  2 1 B 1 5 11 15
        loop_
        _chem_comp.id
        GLN ILE MET PRO THR
        loop_
        _struct_asym.id _struct_asym.entity_id
        A 1  B 1
        loop_
        _pdbx_poly_seq_scheme.asym_id _pdbx_poly_seq_scheme.entity_id _pdbx_poly_seq_scheme.seq_id _pdbx_poly_seq_scheme.mon_id
        A 1 3 GLN  B 1 3 GLN  B 1 4 ILE
        loop_
        _ma_qa_metric_local.label_asym_id _ma_qa_metric_local.label_seq_id _ma_qa_metric_local.label_comp_id
        A 3 GLN  B 3 GLN  B 4 ILE

        """;

    private const string AtomColumns = """
        loop_
        _atom_site.id _atom_site.label_atom_id _atom_site.label_comp_id _atom_site.label_asym_id _atom_site.label_entity_id
        _atom_site.label_seq_id _atom_site.auth_seq_id _atom_site.Cartn_x _atom_site.Cartn_y _atom_site.Cartn_z

        """;

    /// <summary>Residues 1 to 4 of both chains of 1HPV, which are one entity with an unobserved methionine before them.</summary>
    internal static readonly string Dimer = Tables + AtomSite(Packed.Filter(
        Packed.Bare(Packed.Protease), line => line.StartsWith("ATOM", StringComparison.Ordinal) && Packed.NumberOf(line) <= 4));

    [Fact]
    public void Without_a_change_of_sequence_the_tables_keep_their_text() => Assert.Contains(Tables, new Packed(Dimer).Text);

    [Fact]
    public void A_chain_that_is_mutated_alone_becomes_an_entity()
    {
        string text = new Packed(Dimer, new PackingOptions { Mutations = ["B:2:TRP"] }).Text;

        Assert.Equal("1 polymer 1|2 polymer 1", Rows(text, "entity"));
        Assert.Equal("1 MPQIT A|2 MPWIT B", Rows(text, "entity_poly"));
        Assert.EndsWith("1 5 THR|2 1 MET|2 2 PRO|2 3 TRP|2 4 ILE|2 5 THR", Rows(text, "entity_poly_seq"));
        Assert.Equal("A 1|B 2", Rows(text, "struct_asym"));
        Assert.Equal("A 1 3 GLN|B 2 3 TRP|B 2 4 ILE", Rows(text, "pdbx_poly_seq_scheme"));
        Assert.Equal("A 3 GLN|B 3 TRP|B 4 ILE", Rows(text, "ma_qa_metric_local"));
        Assert.Equal("GLN|ILE|MET|PRO|THR|TRP", Rows(text, "chem_comp"));
        Assert.Equal("1 1|2 2", Rows(text, "struct_ref"));
        Assert.Equal("1 1 A 1 5 11 15|2 2 B 1 5 11 15", Rows(text, "struct_ref_seq"));
        Assert.Equal("2 TRP B 3 GLN 13 engineered mutation 2 1", Rows(text, "struct_ref_seq_dif"));
        Assert.Contains(" CH2 TRP B 2 3 2 ", text);
    }

    [Fact]
    public void Chains_that_change_alike_stay_one_entity()
    {
        string text = new Packed(Dimer, new PackingOptions { Mutations = ["*:2:TRP"] }).Text;

        Assert.Equal("1 MPWIT A,B", Rows(text, "entity_poly"));
        Assert.Equal("1 polymer 2", Rows(text, "entity"));
    }

    [Fact]
    public void The_labels_close_up_behind_a_dropped_residue()
    {
        string text = new Packed(Dimer, fasta: ">B\nP-IT\n").Text;

        Assert.Equal("1 MPQIT A|2 MPIT B", Rows(text, "entity_poly"));
        Assert.EndsWith("2 2 PRO|2 3 ILE|2 4 THR", Rows(text, "entity_poly_seq"));
        Assert.Equal("A 1 3 GLN|B 2 3 ILE", Rows(text, "pdbx_poly_seq_scheme"));
        Assert.Equal("A 3 GLN|B 3 ILE", Rows(text, "ma_qa_metric_local"));
        Assert.EndsWith("2 2 B 1 4 11 15", Rows(text, "struct_ref_seq"));
        Assert.Contains(" CD1 ILE B 2 3 3 ", text);
    }

    [Fact]
    public void A_second_data_block_passes_unchanged()
    {
        string second = Dimer.Replace("data_dimer", "data_second", StringComparison.Ordinal);
        var packed = new Packed(Dimer + second, new PackingOptions { Mutations = ["A:2:SER"] });

        Assert.EndsWith(second, packed.Text);
        Assert.Contains("only the first data block", packed.Warnings);
    }

    [Fact]
    public void A_bridge_gets_a_row_which_goes_with_it_and_leaves_no_line_of_blanks()
    {
        var bridged = new Packed("data_toxin\n" + AtomSite(Inputs.BareToxin));
        string padded = bridged.Text.Replace("\n", " \n", StringComparison.Ordinal);
        var opened = new Packed(padded, new PackingOptions { Disulfides = false });

        Assert.StartsWith("disulf1 disulf A CYS 11 SG A CYS 10 1_555 A CYS 82 SG A CYS 81 1_555 2.0", Rows(bridged.Text, "struct_conn"));
        Assert.Equal(bridged.Text, new Packed(bridged.Text).Text);
        Assert.DoesNotContain("_struct_conn.", opened.Text);
        Assert.DoesNotContain("\n \n", opened.Text);
        Assert.Contains("bond given up, as the options ask: A:10:CYS SG - A:81:CYS SG", opened.Warnings);
    }

    [Fact]
    public void A_bond_that_is_declared_by_labels_alone_is_made()
    {
        const string Declared = """
            data_helix
            loop_
            _struct_conn.conn_type_id _struct_conn.ptnr1_label_asym_id _struct_conn.ptnr1_label_seq_id _struct_conn.ptnr1_label_atom_id
            _struct_conn.ptnr2_label_asym_id _struct_conn.ptnr2_label_seq_id _struct_conn.ptnr2_label_atom_id _struct_conn.pdbx_dist_value
            covale A 89 NZ A 93 CD ?

            """;
        var packed = new Packed(Declared + AtomSite(Inputs.Helix));

        Assert.StartsWith("covale A 89 NZ A 93 CD 1.3", Rows(packed.Text, "struct_conn"));
    }

    /// <summary>The label numbers are one more than the author's.</summary>
    private static string AtomSite(string pdb) => AtomColumns + string.Concat(pdb.Split('\n')[..^1].Select((line, index) =>
        $"{index + 1} {line[12..16]} {line[17..20]} {line[21]} 1 {Packed.NumberOf(line) + 1} {line[22..26]} {line[30..54]}\n"));

    /// <summary>The values that are known, row by row.</summary>
    private static string Rows(string text, string category)
    {
        CifTable table = new CifDocument(text, "x").Tables.Single(table => table.Category == category);
        return string.Join('|', Enumerable.Range(0, table.RowCount).Select(row => string.Join(
            ' ', Enumerable.Range(0, table.Columns.Count).Select(column => table.Value(row, column).ToString())
                .Where(value => value != ""))));
    }
}
