using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Tests.Files;

/// <summary>PQR, PDBQT, and the formats that are refused.</summary>
public sealed class OtherFormatTests
{
    private static readonly string Peptide = Packed.Filter(Packed.Peptide, line => Packed.NumberOf(line) <= 3);

    public static TheoryData<string> Formats => ["pqr", "pqr with blanks", "pdbqt"];

    [Theory]
    [MemberData(nameof(Formats))]
    public void It_is_told_by_content_and_written_as_PDB_without_charges(string format)
    {
        var packed = new Packed(Text(format));

        Assert.All(Damage.Savings(Text(format)), saved => Assert.Equal(Atoms(Packed.Parse(Peptide)), Atoms(Read(saved).Residues)));
        Assert.Equal(Atoms(new Packed(Peptide).Residues), Atoms(packed.Residues));
        Assert.Contains("is written as PDB, without charges", packed.Warnings);
        Assert.DoesNotContain("-0.412", packed.Text);
    }

    [Theory]
    [InlineData("ATOM      1  N   MET A1001    -100.123-200.456   3.000 -0.3000 1.8500", "A:1001:MET N -100.123 -200.456 3")]
    [InlineData("ATOM 123456 HD11 NLEU 12345 -1234.5678 2.0 3.0 -0.3 0.0", ":12345:NLEU HD11 -1234.56 2 3")]
    [InlineData("HETATM10001  ZN   ZN B   -3A      1.000    2.000    3.000 -2.0000  1.1000", "B:-3A:ZN ZN 1 2 3")]
    public void PQR_fields_may_touch_overflow_or_lack_a_chain(string line, string expected) =>
        Assert.Equal([expected], Atoms(Packed.Parse(line + "\n")));

    [Fact]
    public void A_PQR_atom_is_read_after_blanks_and_refused_after_stray_characters()
    {
        const string First = "ATOM 1 N MET 1 0.0 0.0 0.0 -0.3 1.8\n";
        const string Second = "ATOM 2 CA MET 1 1.5 0.0 0.0 0.1 1.9\n";

        Assert.Equal(Atoms(Packed.Parse(First + Second)), Atoms(Packed.Parse($"{First} \t{Second}")));
        Assert.Equal(2, Assert.Throws<InputException>(() => Packed.Parse($"{First}\u001b[32m{Second}")).Line);
        Assert.Single(Atoms(Packed.Parse($"{First}# {Second}")));
    }

    [Theory]
    [InlineData("LIG", "A", "C")]
    [InlineData("LIG", "NA", "N")]
    [InlineData(" NA", "NA", "NA")]
    [InlineData("LIG", "OA", "O")]
    [InlineData("LIG", "HD", "H")]
    [InlineData("LIG", "CG0", "C")]
    [InlineData(" CA", "Ca", "CA")]
    public void An_AutoDock_type_gives_its_element(string residue, string type, string element) => Assert.Equal(
        element,
        Packed.Parse($"HETATM    1  X1  {residue} A   1       1.000   2.000   3.000  1.00  0.00    +0.100 {type}\n")[0].Atoms[0].Element);

    [Fact]
    public void PDB_without_elements_is_not_taken_for_PQR()
    {
        var packed = new Packed(Packed.EditAtoms(Peptide, line => line[..54] + "  0.50  1.25"));

        Assert.Empty(packed.Warnings);
        Assert.All(
            packed.Lines.Where(line => line.StartsWith("ATOM", StringComparison.Ordinal)), line => Assert.EndsWith("0.50  1.25", line));
    }

    [Theory]
    [InlineData(
        "Protein\n    2\n    1MET      N    1   2.734   2.429   0.268\n    1MET     CA    2   2.638   2.536   0.289\n", "gmx editconf")]
    [InlineData("# made\n@<TRIPOS>MOLECULE\nx\n", "MOL2")]
    [InlineData("\u0081\u00ABmmtfVersion\u00A31.0", "MMTF")]
    [InlineData("\0\0\u0007\u00CB\0\0", "trajectory")]
    public void Another_format_is_refused_by_its_name(string content, string cause)
    {
        InputException fault = Assert.Throws<InputException>(() => Read(Encoding.Latin1.GetBytes(content)));

        Assert.True(fault.IsRefusedFormat);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_tar_archive_is_refused_by_its_name()
    {
        byte[] archive = Encoding.ASCII.GetBytes("x.pdb".PadRight(257, '\0') + "ustar".PadRight(255, '\0') + Peptide);

        Assert.Contains("tar xf", Assert.Throws<InputException>(() => Read(Damage.Gzip(archive))).Message);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_broken_file_fails_with_its_line_or_keeps_its_other_atoms(string format)
    {
        var random = new Random(14);
        string text = Text(format);
        List<string> whole = Atoms(Packed.Parse(text));
        for (int trial = 0; trial < 1500; trial++)
        {
            string broken = Damage.Of(text, random, "\n", " ", "-", ".", "x", "1e9", "99999999999", "\0", "é", "ATOM");
            Exception? fault = Record.Exception(() => Assert.InRange(Atoms(Packed.Parse(broken)).Except(whole).Count(), 0, 2));
            Assert.True(fault is null or InputException { Line: >= 1 } or InputException { HasNothingToPack: true }, $"{broken}\n{fault}");
        }
    }

    internal static List<string> Atoms(IEnumerable<Residue> residues) =>
    [
        .. residues.SelectMany(residue => residue.Atoms.Select(atom =>
            FormattableString.Invariant($"{residue} {atom.Name} {atom.Position.X} {atom.Position.Y} {atom.Position.Z}"))),
    ];

    private static StructureFile Read(byte[] content) => StructureFile.Read(new MemoryStream(content), "x", null, new ReadOptions());

    private static string Text(string format) => format switch
    {
        "pqr" => Packed.EditAtoms(Peptide, line => line[..54] + " -0.4120 1.8240"),
        "pdbqt" => $"ROOT\n{Packed.EditAtoms(Peptide, line => $"{line[..66]}    -0.412 {line[13]} ")}ENDROOT\nTORSDOF 0\n",
        _ => Packed.EditAtoms(
            Peptide, line => string.Join(' ', line[..54].Split(' ', StringSplitOptions.RemoveEmptyEntries)) + " -0.412 1.8"),
    };
}
