using System.Text;
using System.Text.RegularExpressions;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Stages.Conversion;

namespace SidechainLR.Stages.Tests.Conversion;

public sealed class FormatConverterTests
{
    private const string Complex = """
        SSBOND   1 CYS A    1    CYS A    2A                         1555   2565  2.03
        LINK         SG  CYS A   1                ZN    ZN A 201     1555   1555  2.31
        CRYST1   63.400   63.400   83.800  90.00  90.00 120.00 P 61
        MODEL        1
        ATOM      1  N   CYS A   1      -1.000   0.000   0.000  1.00 10.00           N1+
        ATOM      2  CA  CYS A   1       0.400   0.000   0.000  0.50 11.00           C
        ATOM      3  C   CYS A   1       1.000   1.400   0.000  1.00 12.00           C
        ATOM      4  SG  CYS A   1       1.000  -1.000   2.000  1.00100.25           S
        HETATM    5  N   CSO A   2A      2.300   1.500   0.000  1.00 10.00           N
        HETATM    6  CA  CSO A   2A      3.000   2.800   0.000  1.00 10.00           C
        TER       7      CSO A   2A
        ATOM      8  C4'  DA B  -3    -999.5001000.250   0.000  1.00 10.00           C
        ATOM      9  O3'  DA B  -3    -998.0001000.250   0.000  1.00 10.00           O
        TER      10       DA B  -3
        HETATM   11 ZN    ZN A 201       3.000  -1.000   3.000  1.00 20.00          ZN2+
        HETATM   12  O   HOH A 301       9.000   9.000   9.000  1.00 30.00           O
        ENDMDL
        MODEL        2
        ATOM      1  N   CYS A   1      -1.100   0.000   0.000  1.00 10.00           N
        TER       2      CYS A   1
        ENDMDL
        END
        """;

    [Fact]
    public void Atoms_models_links_and_the_cell_survive_both_ways()
    {
        string pdb = Complex.ReplaceLineEndings("\n");
        var warnings = new List<string>();

        string cif = FormatConverter.Convert("HELIX    1\n" + pdb, StructureFormat.Mmcif, "x.pdb", warnings);
        string again = FormatConverter.Convert(cif, StructureFormat.Pdb, "x.cif", []);

        Assert.Equal(["left out by the change of format: HELIX"], warnings);
        Assert.Contains("1 polypeptide(L) C(CSO) A\n2 polydeoxyribonucleotide (DA) B\n", cif);
        Assert.Contains("3 non-polymer\n4 water\n", cif);
        Assert.Contains(" metalc A CYS 1 SG A 1 ? 1_555 C ZN . ZN A 201 ? 1_555 2.31\n", cif);

        // The disulfide names an atom that the file lacks.
        Assert.Equal(pdb.Split('\n').Skip(1), again.TrimEnd().Split('\n').Skip(1).Select(line => line.TrimEnd()));
    }

    [Fact]
    public void A_disulfide_and_every_atom_of_a_real_chain_reach_the_PDB_file_and_come_back()
    {
        string packed = PackedToxin();

        string pdb = FormatConverter.Convert(packed, StructureFormat.Pdb, "x.cif", []);
        string cif = FormatConverter.Convert(pdb, StructureFormat.Mmcif, "x.pdb", []);

        Assert.Matches(@"\nSSBOND   1 CYS D   10    CYS D   81 {26}1555   1555", pdb);
        Assert.Matches("disulf A CYS 10 SG D 10 . 1_555 A CYS 81 SG D 81 ", cif);
        Assert.Equal(Atoms(packed), Atoms(pdb));
        Assert.Equal(Atoms(packed), Atoms(cif));
    }

    [Fact]
    public void A_disulfide_between_cysteines_with_force_field_names_is_carried_over()
    {
        string pdb = FormatConverter.Convert(PackedToxin(), StructureFormat.Pdb, "x.cif", []);
        string amber = Regex.Replace(pdb, "(?m)^(ATOM.{13})CYS", "$1CYX");

        string cif = FormatConverter.Convert(amber, StructureFormat.Mmcif, "x.pdb", []);

        Assert.Matches("disulf A CYX 10 SG D 10 . 1_555 A CYX 81 SG D 81 ", cif);
    }

    [Theory]
    [InlineData("ALA AB 1", "chain id 'AB'")]
    [InlineData("A1LXR A 1", "residue name 'A1LXR'")]
    [InlineData("ALA A -1000", "residue number '-1000'")]
    public void What_does_not_fit_the_PDB_columns_is_refused(string residue, string cause)
    {
        string[] items = ["label_atom_id", "label_comp_id", "auth_asym_id", "auth_seq_id", "Cartn_x", "Cartn_y", "Cartn_z"];
        string cif = $"data_x\nloop_\n{string.Concat(items.Select(item => $"_atom_site.{item}\n"))}CA {residue} 0 0 0\n";

        Assert.Contains(cause, Assert.Throws<InputException>(() => FormatConverter.Convert(cif, StructureFormat.Pdb, "x.cif", [])).Message);
    }

    private static string PackedToxin() =>
        Packer.PackText(File.ReadAllText(Path.Combine(TestData.Repository, "examples", "1tii_chain_d.cif"))).Text;

    private static IEnumerable<(string, string, Vec3)> Atoms(string text) =>
        StructureFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "x", null, new ReadOptions()).Residues
            .SelectMany(residue => residue.Atoms.Select(atom => ($"{residue}", atom.Name, atom.Position)));
}
