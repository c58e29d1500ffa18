using System.Text;
using System.Text.RegularExpressions;
using SidechainLR.Packing.Sequences;
using static SidechainLR.Packing.Tests.Sequences.Threaded;

namespace SidechainLR.Packing.Tests.Sequences;

public sealed class DesignTests
{
    private const string Sample = ">T=0.1, sample=1, score=0.8, global_score=0.9, seq_recovery=0.5\n";
    private const string LigandNative = ">x, T=0.1, seed=1, num_res=8, num_ligand_res=0, use_ligand_context=True\n";
    private const string LigandSample = ">x, id=1, T=0.1, seed=1, overall_confidence=0.4, ligand_confidence=0.4, seq_rec=0.5\n";
    private const string Native = ">x, score=1.5, global_score=1.5, fixed_chains=[], designed_chains=";

    [Theory]
    [InlineData("A4 B4 C4", $"{Native}['A', 'C'], seed=37\nPQIT/PQIT\n{Sample}EEEE/KKKK", "EEEE/PQIT/KKKK")]
    [InlineData("A4 B4", $"{Native}['B']\nPQIT\n{Sample}EEEE\n{Sample}KKKK", "PQIT/EEEE PQIT/KKKK")]
    [InlineData("B6 A4", $"{Native}['A', 'B']\nPQIT/PQITLW\n{Sample}EEEE/KKKKKK", "KKKKKK/EEEE")]
    [InlineData("A4 B4", $"{Native}['A']\nPQIT\n{Sample}EEEE\n{Native}['B']\nPQIT\n{Sample}KKKK", "EEEE/PQIT PQIT/KKKK")]
    [InlineData("A4", $"{Native}['A', 'D']\nPQIT/XXX\n{Sample}EEEE/XXX", "EEEE")]
    [InlineData("A4", $">renamed\nPQIT\n{Sample}EEEE", "EEEE")]
    [InlineData("A6 B4", $"{Sample}EEEE", "PQITLW/EEEE")]
    [InlineData("A4 B4", ">T=0.1, sample=1, designed_chains=['B']\nEEEE", "PQIT/EEEE")]
    [InlineData("B6 A4", $"{LigandNative}PQIT:PQITLW\n{LigandSample}EEEE:PQITLW", "PQITLW/EEEE")]
    [InlineData("A6 B4", $"{LigandNative}PQIT\n{LigandSample}EEEE{LigandNative}PQIT\n{LigandSample}KKKK", "PQITLW/EEEE PQITLW/KKKK")]
    [InlineData("A12", $"{LigandNative}PQITLQRPLVT\n{LigandSample}EEEEEKKKKKK", "EEEEEWKKKKKK")]
    [InlineData("A4", ">one\nEEEE\n>two\nKKKK", "EEEE KKKK")]
    [InlineData("A4", ">one\nPQIT\n>two\nKKKK\n>three\nEEEE", "PQIT KKKK EEEE")]
    [InlineData("A4 B6", ">one\nEEEE/KKKKKK\n>two\nKKKK:EEEEEE", "EEEE/KKKKKK KKKK/EEEEEE")]
    [InlineData("A4 B4", ">one\nEEEE\n>two\nKKKK\n>three\nDDDD", "EEEE/EEEE KKKK/KKKK DDDD/DDDD")]
    [InlineData("A4 B4", ">one_B\nEEEE\n>two_B\nKKKK", "PQIT/EEEE PQIT/KKKK")]
    public void Each_design_goes_to_its_chains(string chains, string fasta, string expected) =>
        Assert.Equal(expected, Of(Chains(chains), fasta));

    [Theory]
    [InlineData("A4 B4", $"{Sample}EEEE", "fits the chains ['A'] as well as ['B']; say which by adding a field such as designed_chains=")]
    [InlineData("A4 B4", $"{LigandNative}PQIT\n{LigandSample}EEEE", "fits the chains ['A'] as well as ['B']")]
    [InlineData("A4", $"{Native}['A']\nPQVT\n{Sample}EEEE", "its letter 3 for chain A is 'V' where the structure has A:3:ILE")]
    [InlineData("A4", $"{Native}['C']\nPQIT\n{Sample}EEEE", "names chain 'C'")]
    [InlineData("A4", $"{Native}['A']\nPQIT\n", "no design follows the native record")]
    [InlineData("A4 B4", ">native\nPQIT\n>one\nEEEE\n>two\nKKKK", "could be the sequence of a further chain, or a further design")]
    [InlineData("A4 B4 C4", ">native\nPQIT/PQIT\n>one\nEEEE/KKKK", "spans only some of the chains")]
    [InlineData("A4 B6", ">one\nKKKKKK/EEEE", "ends a chain after 6 letters, but the structure's goes on at B:3")]
    [InlineData("A4 B6", ">one\nEEEE\n>two\nKKKK\n>three\nDDDD", "cannot tell which chain")]
    public void Nothing_goes_on_a_chain_by_a_guess(string chains, string fasta, string cause)
    {
        string result = Of(Chains(chains), fasta);

        Assert.StartsWith("[x.fasta, line ", result);
        Assert.Contains(cause, result);
    }

    [Theory]
    [InlineData($"{Native}['A']\nPQIT\n{Sample}EEEE\n{Sample}BAD\n{Sample}KKKK", 5)]
    [InlineData($"{Native}['A']\nPQIT\n{Sample}EEEE\n{Sample}E?EE\n{Sample}KKKK", 6)]
    [InlineData($"{Native}['A']\nPQIT\n{Sample}EEEE\n{Sample}{Sample}KKKK", 5)]
    [InlineData(">one\nEEEE\n>two\nEEE\n>three\nKKKK", 3)]
    [InlineData(">one\nEEEE\n>two\nEEEZ\n>three\nKKKK", 3)]
    public void A_bad_design_fails_alone(string fasta, int line) =>
        Assert.Matches($@"^EEEE \[x.fasta, line {line}: .*\] KKKK$", Of(Chains("A4"), fasta));

    [Fact]
    public void ProteinMPNN_pads_skipped_numbers_and_LigandMPNN_does_not()
    {
        string broken = Packed.Filter(Chains("A8"), line => Packed.NumberOf(line) is not (4 or 5));

        Assert.Equal("EDEKRK", Of(broken, $"{Native}['A']\nPQIXXWQR\n{Sample}EDEXXKRK"));
        Assert.Equal("EDEKRK", Of(broken, $"{Sample}EDEXXKRK"));
        Assert.Equal("EDEKRK", Of(broken, $"{LigandNative}PQIWQR\n{LigandSample}EDEKRK"));
    }

    [Fact]
    public void ProteinMPNN_goes_by_number_and_passes_over_a_modified_residue()
    {
        string[] ids = ["1A", "1 ", "2 ", "3 ", "4 "];
        string input = Packed.EditAtoms(Chains("A5"), line => Packed.NumberOf(line) == 4
            ? $"HETATM{line[6..17]}TPO A   3{line[26..]}"
            : $"{line[..22]}{ids[Packed.NumberOf(line) - 1],5}{line[27..]}");

        Assert.Equal("DEFxK", Of(input, $"{Native}['A']\nQPIXL\n{Sample}EDFXK"));
    }

    [Fact]
    public void Two_records_on_a_backbone_of_unknown_residues_are_designs() =>
        Assert.Equal(
            "EEEE KKKK", Of(Packed.EditAtoms(Packed.Bare(Chains("A4")), line => $"{line[..17]}UNK{line[20..]}"), ">one\nEEEE\n>two\nKKKK"));

    [Fact]
    public void Only_a_residue_that_a_design_leaves_open_is_reported() => Assert.Equal(
        "left with their type, since the design has X there: A:2:GLN",
        new Packed(Packed.Peptide, fasta: $"{Native}['A']\n{Own}\n{Sample}PXITLWQRPLIT").Warnings);

    [Fact]
    public void The_manuals_examples_hold()
    {
        string manual = System.IO.File.ReadAllText(Path.Combine(TestData.Repository, "docs", "sequences.md"));
        MatchCollection rows = Regex.Matches(manual, @"^\| `(>[^`]+)` \| `(\w+)` \| `(\w+)` \|", RegexOptions.Multiline);

        Assert.True(rows.Count > 10);
        Assert.All(rows, row => Assert.Equal(
            $"{row.Groups[2]}/{row.Groups[3]}", Of(Chains("A4 B4"), row.Groups[1].Value.Replace(' ', '\n').Replace("\\|", "|"))));
        Assert.Equal($"{Own}/FSLWKR", Of(Chains("A12 B12"), Regex.Match(manual, @"(?s)    >P1;.*?KR\*").Value));
    }

    [Fact]
    public void A_chain_outside_a_pair_keeps_its_sequence() =>
        Assert.Equal("EEEEEE/KKKKKKKK/PQIT", Of(Chains("A6 B8 C4"), ">t\nPQITLW/PQITLWQR\n>q\nEEEEEE/KKKKKKKK"));

    [Fact]
    public void A_design_is_known_by_its_letters_and_chains_alone()
    {
        string Hash(string fasta) => Source(Chains("A4 B4")).Designs(File(fasta))[^1].Hash;
        string alone = Hash($"{Native}['A']\nPQIT\n{Sample}EEEE");

        Assert.Equal(alone, Hash($"{Native}['A'], seed=2\nPQIT\n{Sample}KKKK\n>T=0.3, sample=9\nee\nee\n"));
        Assert.NotEqual(alone, Hash($"{Native}['B']\nPQIT\n{Sample}EEEE"));
        Assert.NotEqual(alone, Hash($"{Native}['A']\nPQIT\n{Sample}EEEK"));
    }

    [Fact]
    public void The_library_takes_one_design_and_refuses_several()
    {
        var one = new PackingOptions { Sequence = $"{Native}['B']\nPQIT\n{Sample}EEEE\n" };
        PackingOptions two = one with { Sequence = $"{one.Sequence}{Sample}KKKK" };

        Assert.Equal("GLU", Packer.PackText(Chains("A4 B4"), one).Residues[^1].AminoAcid);
        Assert.Contains("there are 2 designs", Assert.Throws<PackingException>(() => Packer.PackText(Chains("A4 B4"), two)).Message);
    }

    [Theory]
    [InlineData($"{Native}['A', 'C']\nPQIT/PQITLW\n{Sample}EDEF/KRKHAS\n{Sample}NMNY/GCVCGA\n")]
    [InlineData($"{LigandNative}PQIT:PQITL:PQITLW\n{LigandSample}EDEF:PQITL:KRKHAS\n{LigandSample}NMNY:PQITL:GCVCGA\n")]
    public void However_it_is_saved_or_broken_no_other_sequence_comes_out(string text)
    {
        const string Expected = "EDEF/PQITL/KRKHAS NMNY/PQITL/GCVCGA";
        StructureSource source = Source(Chains("A4 B5 C6"));
        Assert.All(Damage.Savings(text), saved => Assert.Equal(Expected, Of(source, new SequenceFile("x.fa", saved))));
        Assert.Equal(Expected, Of(source, File(text.ToLowerInvariant())));

        var random = new Random(14);
        for (int trial = 0; trial < 1500; trial++)
        {
            string broken = Damage.Of(text, random, "\n", ">", "/", ":", "-", "?", "'", "[", "]", "=", "\0", "é", " ");
            string result = Of(source, new SequenceFile("x.fa", Encoding.UTF8.GetBytes(broken)));

            // A part fails with its line, or has whole chains that stand in the text or in the structure.
            string[] chains = Regex.Replace(result, @"\[x\.fa(, line \d+|: the file holds no).*\]", "")
                .Split([' ', '/'], StringSplitOptions.RemoveEmptyEntries);
            string letters = string.Concat(broken.ToUpperInvariant().Where(char.IsAsciiLetter)) + Own;
            Assert.True(chains.All(letters.Contains), $"{broken}\ngave {result}");
        }
    }
}
