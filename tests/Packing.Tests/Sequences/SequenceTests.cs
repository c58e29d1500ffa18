using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Tests.Sequences;

public sealed class SequenceTests
{
    private static readonly string TwoChains =
        Packed.Filter(Packed.Protease, line => line.StartsWith("ATOM", StringComparison.Ordinal) && Packed.NumberOf(line) <= 4);

    [Theory]
    [InlineData(">A\nAKVSIFERPMIS\n", "AKVSIFERPMIS")]
    [InlineData("\uFEFF; note\r\n>my model\r\n  1 akvsi\u00A0ferpm\r\n\r\n 11 is*", "AKVSIFERPMIS")]
    [InlineData("AKVSIFERPMIX", "AKVSIFERPMIT")]
    [InlineData(">A\n--VSIFERPMIS", "VSIFERPMIS")]
    [InlineData(">template\nPQITLW--QRPLVT\n>target\nAK-SIFGGERPMIS", "AKSIFERPMIS")]
    [InlineData(">target\nAK-SIFGGERPMIS\n>template\nPQITLW--QRPLVT", "AKSIFERPMIS")]
    [InlineData(">template\nPQITLWQRPLVT\n>target\nAKVSIFERPMIS", "AKVSIFERPMIS")]
    [InlineData(">template with unresolved ends\nMMPQITLWQRPLVTIK\n>target\nGGAKVSIFERPMISGG", "AKVSIFERPMIS")]
    [InlineData(">1HPV_1|Chain A|the full sequence\nMMPQITLWQRPLVTIK", "PQITLWQRPLVT")]
    [InlineData(">template_A\nITLWQRP\n>target_A\nVSIFERP", "VSIFERP")]
    [InlineData(">q\nGGAKVSIF\n>t\nMMPQITLW", "AKVSIF")]
    public void One_chain_takes_its_new_sequence(string fasta, string expected) =>
        Assert.Equal(expected, SequenceOf(new Packed(Packed.Peptide, fasta: fasta)));

    [Theory]
    [InlineData(">B\nKKKK\n>A\nEEEE", "EEEEKKKK")]
    [InlineData(">x_B\nKKKK\n>x:A\nEEEE", "EEEEKKKK")]
    [InlineData(">one\nPQIT\n>two\nKKKK", "PQITKKKK")]
    [InlineData(">B\nKKKK", "PQITKKKK")]
    [InlineData(">homodimer\nKKKK", "KKKKKKKK")]
    [InlineData(">1ABC_1|Chains C[auth A], D[auth B]|name\nKKKK", "KKKKKKKK")]
    [InlineData(">complex\nEEEE:KKKK", "EEEEKKKK")]
    [InlineData(">t_A\nPQIT\n>q_A\nEEE-\n>t_B\nPQ-IT\n>q_B\nKKGKK", "EEEKKKK")]
    [InlineData(">template\nPQIT/PQIT\n>target\nEEE-/KKKK", "EEEKKKK")]
    [InlineData(">template\nPQ-IT\n>target\nEEGE-", "EEEEEE")]
    [InlineData(">template\nPQIT\n>target\nKKKK", "KKKKKKKK")]
    [InlineData(">1hpv_A\nPQIT\n>sp|P04584|POL_HV2RO\nKKKK", "KKKKPQIT")]
    [InlineData(">sp|P04584|POL_HV2RO\nKKKK\n>1hpv_A\nPQIT", "KKKKPQIT")]
    [InlineData(">1hpv_A\nPQ-IT\n>3s45_B\nKKGKK", "KKKKPQIT")]
    [InlineData(">1HPV:B|PDBID|CHAIN|SEQUENCE\nKKKK", "PQITKKKK")]
    [InlineData(">chainB\nKKKK", "PQITKKKK")]
    [InlineData(">b\nKKKK", "PQITKKKK")]
    [InlineData(">1hpv.B\nKKKK", "PQITKKKK")]
    [InlineData(">1hpvB\nKKKK", "PQITKKKK")]
    [InlineData(">pdb|1HPV|B\nKKKK", "PQITKKKK")]
    public void Records_find_their_chains(string fasta, string expected) =>
        Assert.Equal(expected, SequenceOf(new Packed(TwoChains, fasta: fasta)));

    [Fact]
    public void Records_taken_in_order_are_reported() =>
        Assert.Contains("in order: 'one' to chain A, 'two' to chain B", new Packed(TwoChains, fasta: ">one\nPQIT\n>two\nKKKK").Warnings);

    [Theory]
    [InlineData("TER\n", "    ")]
    [InlineData("", "PROB")]
    public void Chains_without_ids_take_a_record_each(string separator, string segment)
    {
        static string Blank(char chain, string segment) =>
            Packed.EditAtoms(Packed.Filter(TwoChains, line => line[21] == chain), line => $"{line[..21]} {line[22..66]}      {segment}");

        Assert.Equal("EEEEKKKK", SequenceOf(new Packed(Blank('A', "    ") + separator + Blank('B', segment), fasta: ">a\nEEEE\n>b\nKKKK")));
    }

    [Fact]
    public void The_record_of_a_nucleic_acid_is_skipped()
    {
        string complex = Packed.Peptide + Packed.Hetero("DA", "P", 1, new Vec3(90, 90, 90));

        Assert.Equal(
            "TRP", new Packed(complex, fasta: ">1ABC_1|Chain X|DNA\nTACCGG\n>1ABC_2|Chain A|protein\nWQITLWQRPLVT").At("A", 1).Name);
    }

    [Fact]
    public void Options_that_disagree_or_do_nothing_are_reported()
    {
        Assert.Contains(
            "contradict each other at A:1:PRO",
            Packed.Refusal(Packed.Peptide, new PackingOptions { Mutations = ["A:1:TRP,a:1:PHE"] }).Message);
        Assert.Contains(
            "contradict each other at A:1:PRO",
            Packed.Refusal(Packed.Peptide, new PackingOptions { Mutations = ["A:1:TRP,*:1:PHE"] }).Message);
        Assert.Contains(
            "names it too: A:2:GLN", new Packed(Packed.Peptide, new PackingOptions { Fixed = "A:2", Mutations = ["A:2:W"] }).Warnings);
        Assert.Empty(new Packed(Packed.Peptide, new PackingOptions { Fixed = "A", Mutations = ["A:2:W"] }).Warnings);
        Assert.Contains("alternate location 'B'", new Packed(Packed.Peptide, new PackingOptions { AltLoc = "B" }).Warnings);
    }

    [Fact]
    public void Insertions_and_dropped_residues_are_reported()
    {
        var packed = new Packed(Packed.Peptide, fasta: ">template\nPQITLW--QRPLVT-\n>target\nAK-SIFGGERPMISW");

        Assert.Contains("insertion not built: 2 residues (GG) before A:7", packed.Warnings);
        Assert.Contains("insertion not built: 1 residue (W) after A:12", packed.Warnings);
        Assert.Contains("gap there: A:3:ILE", packed.Warnings);
    }

    [Fact]
    public void A_template_may_list_residues_that_a_chain_break_lacks()
    {
        var packed = new Packed(
            Packed.Filter(Packed.Peptide, line => Packed.NumberOf(line) is not (5 or 6)), fasta: ">t\nPQITLWQRPLVT\n>q\nAKVSIFERPMIS");

        Assert.Equal("AKVSERPMIS", SequenceOf(packed));
        Assert.Contains("2 residues (IF) before A:7", packed.Warnings);
    }

    [Fact]
    public void Conserved_residues_are_held_on_request_or_by_lower_case_in_a_bare_sequence()
    {
        var held = new Packed(Packed.Peptide, new PackingOptions { HoldConserved = true }, ">A\nPKITLFQRPLVT");

        Assert.Equal([2, 6], held.Model.Residues.Select(residue => residue.Number));
        Assert.Equal(held.Text, new Packed(Packed.Peptide, fasta: "pKitlFqrplvt").Text);
    }

    [Theory]
    [InlineData(">A\nAKVS", "line 1: the record 'A' has 4 letters, but chain A has 12 residues")]
    [InlineData(">A\nAKVSIFERPMIB", "gives A:12 the letter 'B'")]
    [InlineData(">A\nAKVSIF\nERP?IS", "line 3: '?' is neither")]
    [InlineData(">Müller\nAKVSIF–RPMIS", "line 2: '–' is neither")]
    [InlineData(">A\n>B\nAKVS", "line 1: the record 'A' has no sequence")]
    [InlineData("\n", "holds no sequence")]
    [InlineData(">x\nAAAAAAAAAAAA\n>y\nGGGGGGGGGGGG", "line 3: there are 2 designs")]
    [InlineData(">x\nAAAAAAAAAAA\n>y\nGGGGGGGGGGG", "cannot tell which chain the record 'x' is for")]
    [InlineData(">A\nAAAAAAAAAAAA\n>A\nGGGGGGGGGGGG", "line 3: the record 'A' is the second for chain A")]
    [InlineData(">C\nAKVSIFERPMIS", "names chain 'C', but the structure's protein is chain A of 12")]
    [InlineData(">template\nPQVTLW--QRPLVT\n>target\nAK-SIFGGERPMIS", "letter 3 is 'V' where the structure has A:3:ILE")]
    [InlineData(">one\nPQVTLW--QRPLVT\n>two\nAK-SIFGGERPMIS", "letter 3 is 'V' where the structure has A:3:ILE")]
    public void A_sequence_that_does_not_fit_is_refused_by_name(string fasta, string message)
    {
        string actual = Packed.Refusal(Packed.Peptide, fasta: fasta).Message;

        Assert.StartsWith("x.fasta", actual);
        Assert.Contains(message, actual);
    }

    [Theory]
    [InlineData("A:3", "3")]
    [InlineData("a:3b", "3B")]
    [InlineData("A:2-3", "2 3 3A 3B")]
    [InlineData("A:3A-4", "3A 3B 4")]
    [InlineData("A:-2--1, *:8", "-2 -1 8")]
    public void Selections_know_insertion_codes_and_negative_numbers(string selection, string expected)
    {
        string[] ids = ["-2 ", "-1 ", "1 ", "2 ", "3 ", "3A", "3B", "4 ", "5 ", "6 ", "7 ", "8 "];
        string input = Packed.EditAtoms(Packed.Peptide, line => $"{line[..22]}{ids[Packed.NumberOf(line) - 1],5}{line[27..]}");

        IReadOnlyList<PackedResidue> packed = new Packed(input, new PackingOptions { Movable = selection }).Model.Residues;

        Assert.Equal(expected, string.Join(' ', packed.Select(residue => $"{residue.Number}{residue.InsertionCode}")));
    }

    [Fact]
    public void An_option_without_effect_is_refused_by_name()
    {
        Assert.Contains(
            "selection 'B:5' matches no amino acid; the structure has A:1-12",
            Packed.Refusal(Packed.Peptide, new PackingOptions { Fixed = "A:1,B:5" }).Message);
        Assert.Contains(
            "mutation A:45:TRP matches no", Packed.Refusal(Packed.Peptide, new PackingOptions { Mutations = ["A:45:trp"] }).Message);
        Assert.Contains("has no effect", Packed.Refusal(Packed.Bare(Packed.Peptide), new PackingOptions { HoldConserved = true }).Message);
    }

    [Fact]
    public void Faulty_options_are_refused_before_any_file_is_read()
    {
        PackingOptions[] faulty =
        [
            new() { Movable = "" }, new() { Movable = "10-20" }, new() { Movable = "A:20-10" }, new() { Fixed = "A:x" },
            new() { Movable = "A", Fixed = "B" },
            new() { HoldConserved = true, Fixed = "B" }, new() { Mutations = ["A45W"] }, new() { Mutations = ["A:45:XYZ"] },
            new() { Mutations = ["A:1-3:W"] },
            new() { Mutations = ["A:45:W", "A:45:F"] }, new() { AltLoc = " " },
        ];

        Assert.All(faulty, options => Assert.Throws<ArgumentException>(options.Validate));
    }

    [Fact]
    public void The_key_tells_meanings_apart_but_not_spellings()
    {
        PackingOptions[] different =
        [
            new(), new() { HoldConserved = true }, new() { Movable = "A" }, new() { Fixed = "A" }, new() { Fixed = ":" },
            new() { Fixed = "*" },
            new() { Mutations = ["A:1:W"] }, new() { Disulfides = false }, new() { AltLoc = "B" },
        ];

        Assert.Distinct(different.Select(options => options.Key));
        Assert.Equal(
            new PackingOptions { Movable = "B, A:1-5", Mutations = ["A:9:w,A:7:gly"] }.Key,
            new PackingOptions { Movable = "A:1-5,B", Mutations = ["A:7:G", "A:9:TRP"] }.Key);
    }

    private static string SequenceOf(Packed packed) =>
        string.Concat(packed.Residues.Select(residue => AminoAcid.Named(residue.Name)!.Letter));
}
