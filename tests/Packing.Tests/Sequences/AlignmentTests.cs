using SidechainLR.Packing.Sequences;
using static SidechainLR.Packing.Tests.Sequences.Threaded;

namespace SidechainLR.Packing.Tests.Sequences;

public sealed class AlignmentTests
{
    private const string Expected = "AKSIFERPMIS";
    private const string Target = ">P1;model\nsequence:model::::::::\n";
    private const string Template = ">P1;x\nstructureX:x.pdb:";

    private const string Pir = $"C; two templates\n\n>P1;other\nstructureN:other:1:A:13:A::::\nGGGGGGG-HHHHHH*\n\n"
        + $"{Template}   1 :A:+12 :A::: 1.80:-1.00\nPQITLW--\nQRPLVT*\n\n{Target}AK-SIFGG\nERPMIS\n*\n";

    private const string Clustal = """
        CLUSTAL W (1.83) multiple sequence alignment

        model     AK-SIFG 6
        other     GGGGGGG 7
        1abc_A    PQITLW- 6
                    : .*

        model     GERPMIS 13
        other     -HHHHHH 13
        1abc_A    -QRPLVT 12

        """;

    private const string Stockholm = """
        # STOCKHOLM 1.0
        #=GF ID example
        other/3-15   GGGGGGg
        1abc_A/1-12  PQITLW.
        #=GR 1abc_A/1-12 SS CEEECC.
        query        AK-SIFg

        other/3-15   .HHHHHH
        1abc_A/1-12  .QRPLVT
        query        gERPMIS
        //

        """;

    private const string A3m = "#13\t1\n>101\nAKSIFGGERPMIS\n>other\nGGGGGGggg-HHHHHH\n>1abc_A\nPQiTLW--QRPLVT\n";

    public static TheoryData<string> Formats => [Pir, Clustal, Stockholm, A3m];

    [Theory]
    [MemberData(nameof(Formats))]
    public void Each_format_gives_its_target_however_it_was_saved(string text)
    {
        StructureSource source = Source(Packed.Peptide);

        Assert.All(Damage.Savings(text), saved => Assert.Equal(Expected, Of(source, new SequenceFile("x.fasta", saved))));
    }

    [Theory]
    [InlineData(Pir)]
    [InlineData(Clustal)]
    [InlineData(Stockholm)]
    public void Case_matters_only_in_a3m(string text) => Assert.Equal(Expected, Of(Packed.Peptide, text.ToLowerInvariant()));

    [Theory]
    [InlineData("A4 B4", $"{Template}1:B:4:B\nPQIT*\n{Target}EEEE*", "PQIT/EEEE")]
    [InlineData("A4 B4", $"{Template}FIRST:@:END:@\nPQIT/PQIT*\n{Target}EEEE/KKKK*", "EEEE/KKKK")]
    [InlineData("A4 B4", $"{Template}1:A:4:B\nPQIT/PQIT*\n{Target}EEEE-KKK-*", "EEEE/KKK")]
    [InlineData("A4 B4", $"{Template}1:A:4:B\nPQIT/PQIT*\n{Target}EEEE/----*", "EEEE")]
    [InlineData("A4 B4 C4", $"{Template}1:B:+8:C\nPQIT/PQIT*\n{Target}EEEE/KKKK*", "PQIT/EEEE/KKKK")]
    [InlineData("A8 B8", $"{Template}5:A:3:B\nLWQR/PQI*\n{Target}EEEE/KKK*", "EEEE/KKK")]
    [InlineData("A12", $"{Template}3 : :8 : \nITLWQR*\n{Target}EEEKKK*", "EEEKKK")]
    [InlineData("A4", $"{Template}1:A:301:A\nPQIT/..ww*\n{Target}EEEE/.-w-*", "EEEE")]
    [InlineData("A4 B6", $"{Template}1:A:4:A\nPQIT/------*\n>P1;y\nstructure:x:1:B:6:B\n----/PQITLW*\n{Target}EEEE/KKKKKK*", "EEEE/KKKKKK")]
    [InlineData("A4", ">P1;one\n\nEEEE\n*\n>P1;two\nany text\nPQIT\n*", "EEEE")]
    [InlineData("A4", $"{Target}EEEE*", "EEEE")]
    [InlineData("A8 B8", "CLUSTAL\n\nt PQITLWQR\nq EEEEKKKK", "EEEEKKKK/EEEEKKKK")]
    [InlineData("A8 B8", "CLUSTAL\n\nt_B PQITLWQR\nq EEEEKKKK", "PQITLWQR/EEEEKKKK")]
    [InlineData("A8 B8", "CLUSTAL\n\nq EEEEEEEEKKKKKKKK\nt PQITLWQRPQITLWQR", "EEEEEEEE/KKKKKKKK")]
    [InlineData("A8", ">ss_pred\nCCCCCCC\n>ss_conf\n9999999\n>q\nEEEKKKK\n>t\nPQItLWQR\n\0", "EEEKKKK")]
    [InlineData("A8 B8", ">q\nEEEKKKK\n>t\nPQItLWQR", "EEEKKKK/EEEKKKK")]
    [InlineData("A12", "# STOCKHOLM 1.0\nq EEEKKK\nt/3-8 ITLWQR\n//", "EEEKKK")]
    [InlineData("A8", ">q\nEEEE-KKK\n>fragment\n--ITLW--\n>t\nPQITLWQR\n>any\nXXXXXXXX", "EEEEKKK")]
    [InlineData("A8", ">other\nGGGGGGGG\n>template\nPQITLWQR\n>target\nEEEEKKKK", "EEEEKKKK")]
    public void Ranges_names_and_breaks_find_the_chains(string chains, string text, string expected) =>
        Assert.Equal(expected, Of(Chains(chains), text));

    [Theory]
    [InlineData("x.fasta", ">q\nEEEE\n>t\nPQIT", "EEEE/PQIT")]
    [InlineData("x.a3m.gz", ">q\nEEEE\n>t\nPQIT", "EEEE/EEEE")]
    [InlineData("x.aln", ">A\nEEEE\n>B\nPQIT", "EEEE/PQIT")]
    [InlineData("x.aln", ">q\nEEEE\n>t\nPQIT\n>other\nKKKK", "EEEE/EEEE")]
    [InlineData("x.aln", ">one\nEEEE\n>two\nDDDD\n>three\nKKKK", "EEEE/EEEE DDDD/DDDD KKKK/KKKK")]
    public void The_extension_decides_only_where_two_readings_fit(string name, string text, string expected) =>
        Assert.Equal(expected, Of(Chains("A4 B4"), text, name));

    [Theory]
    [InlineData("PQI.LWQR", "EEE.KKKK")]
    [InlineData("PQILWQR", "EEEKKKK")]
    public void A_modified_residue_is_a_dot_or_is_left_out(string template, string target)
    {
        string input = Packed.EditAtoms(Chains("A8"), line => Packed.NumberOf(line) == 4 ? $"HETATM{line[6..17]}TPO{line[20..]}" : line);

        Assert.Equal("EEExKKKK", Of(input, $"{Template}1:A:+{template.Length}:A\n{template}*\n{Target}{target}*"));
    }

    [Theory]
    [InlineData("A8", "CLUSTAL\n\nt PQITLWQR\none EEEEKKKK\ntwo KKKKEEEE", "line 4: cannot tell which of the 3 rows is the target")]
    [InlineData("A8", "CLUSTAL\n\ntarget EEEEKKKKD\none PQITLWQR-\ntwo -PQITLWQR", "could be the template of chain A")]
    [InlineData("A8", "CLUSTAL\n\ntemplate PQVTLWQR\nq EEEEKKKK", "letter 3 is 'V' where the structure has A:3:ILE")]
    [InlineData("A8", "CLUSTAL\n\nt PQIT\nq EEEE\n\nt LWQR", "line 6: rows of the alignment are missing")]
    [InlineData("A8", "# STOCKHOLM 1.0\nt PQITLWQR\nq EEEEKKKK\n", "line 3: the alignment does not end with '//'")]
    [InlineData("A4 B4 C4", $"{Template}::::\nPQIT/PQIT*\n{Target}EEEE/KKKK*", "holds fewer copies of a chain than the structure")]
    [InlineData("A4", $"{Template}7:A:10:A\nPQIT*\n{Target}EEEE*", "starts at A:7, which is no amino acid")]
    [InlineData("A4", $"{Template}1:A:4:A\nPQIT*\n{Target}EEE*", "line 4: the record 'model' has 3 columns")]
    [InlineData("A4", $"{Template}1:A:4:A\nPQIT*\n{Target}EEkE*", "gives A:3 a ligand's letter")]
    [InlineData("A4", $"{Template}1:A:4:A\nPQIT*\n{Target}EEEE", "line 4: the entry 'model' does not end with '*'")]
    public void An_alignment_in_doubt_is_refused(string chains, string text, string cause) =>
        Assert.Contains(cause, Of(Chains(chains), text));

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_broken_alignment_fails_with_its_line_or_gives_one_of_its_rows(string text)
    {
        StructureSource source = Source(Packed.Peptide);
        var random = new Random(14);
        int intact = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            string broken = Damage.Of(text, random, "\n", ">", "/", ":", "?", "*", "#", "\0", "é", " ", "99999999999", "+");
            string result = Of(source, File(broken));
            bool isRefused = result.Contains("[x.fasta, line ", StringComparison.Ordinal)
                || result == "[x.fasta: the file holds no sequence]";

            // Some damage leaves a sound file: one with a gap more, without a row, or with a single record.
            bool IsFrom(string row) => Subsequence.Find(result.Length, row.Length, (i, j) => result[i] == row[j]) is not null;
            bool isOfOneRow = IsFrom("AKSIFGGERPMIS") || IsFrom("GGGGGGGGGHHHHHH") || IsFrom(Own);
            bool joinsTwoRows = broken.Count('>') < text.Count('>') && IsFrom("AKSIFGGERPMIS" + "GGGGGGGGGHHHHHH");
            Assert.True(isRefused || isOfOneRow || joinsTwoRows, $"{broken}\ngave {result}");
            intact += result == Expected ? 1 : 0;
        }

        Assert.InRange(intact, 100, 1200);
    }
}
