using System.Text;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Tests.Files;

public sealed class PdbTests
{
    [Fact]
    public void All_that_is_not_repacked_is_kept()
    {
        var packed = new Packed(Packed.Protease);
        const string Marker = "REMARK 999 Packed by SidechainLR";

        Assert.Equal(Marker, packed.Lines.Last(line => line.StartsWith("REMARK", StringComparison.Ordinal)));
        Assert.Equal(Packed.Bare(Packed.Protease), Packed.Bare(Packed.Filter(packed.Text, line => line != Marker)));
        Assert.Equal(packed.Text, new Packed(packed.Text).Text);
    }

    [Fact]
    public void Serial_numbers_run_on_and_bonds_follow_their_atoms()
    {
        var packed = new Packed(Packed.Protease, new PackingOptions { Mutations = ["A:2:GLY", "B:49:TRP", "B:51:TRP"] });
        string[] numbered = Array.FindAll(packed.Lines, line => PdbFile.RecordName(line) is "ATOM" or "HETATM" or "TER");

        Assert.Equal(Enumerable.Range(1, numbered.Length), numbered.Select(line => int.Parse(line.AsSpan(6, 5), provider: null)));
        Assert.Contains("TER     754      PHE A  99", packed.Lines);
        Assert.NotEmpty(Bonds(packed.Text));
        Assert.Equal(Bonds(Packed.Protease), Bonds(packed.Text));
    }

    [Fact]
    public void Header_records_follow_a_mutation()
    {
        const string Header = """
            DBREF  1ABC A    1    12  UNP    P00000   TEST_HUMAN       1     12
            SEQRES   1 A   12  PRO GLN ILE THR LEU TRP GLN ARG PRO LEU VAL THR
            SEQRES   1 B    1  GLY
            HELIX    1   1 GLN A    2  LEU A    5  1                                   4
            LINK         OE1 GLN A   2                ZN    ZN X   1     1555   1555  2.10
            LINK         O   GLN A   2                ZN    ZN X   1     1555   1555  2.10

            """;
        string zinc = Packed.Hetero("ZN", "ZN", 1, Packed.Parse(Packed.Peptide)[1].Find("O")!.Value + new Vec3(2.1f, 0, 0));

        Assert.Equal(
            [
                "DBREF  1ABC A    1    12  UNP    P00000   TEST_HUMAN       1     12",
                "SEQADV 1ABC PHE A    2  UNP  P00000    GLN     2 ENGINEERED MUTATION",
                "SEQRES   1 A   12  PRO PHE ILE THR LEU TRP GLN ARG PRO LEU VAL THR",
                "SEQRES   1 B    1  GLY",
                "HELIX    1   1 PHE A    2  LEU A    5  1                                   4",
                "LINK         O   PHE A   2                ZN    ZN X   1     1555   1555  2.10",
            ],
            new Packed(Header + Packed.Peptide + zinc, new PackingOptions { Mutations = ["A:2:PHE"] }).Lines[1..7]
                .Select(line => line.TrimEnd()));
    }

    [Theory]
    [InlineData(null, "GLN", 0)]
    [InlineData("b", "GLU", 0.2f)]
    public void One_conformer_is_kept_even_where_they_are_different_amino_acids(string? label, string name, float shift)
    {
        string input = Packed.EditAtoms(Packed.Peptide, line => Packed.NumberOf(line) != 2 ? line
            : $"{line[..16]}AGLN{line[20..]}\n"
                + Packed.MovedTo($"{line[..16]}BGLU{line[20..]}", Packed.PositionOf(line) + new Vec3(0.2f, 0, 0)));

        Residue kept = Assert.Single(new Packed(input, new PackingOptions { AltLoc = label }).Residues, residue => residue.Id.Number == 2);

        Assert.Equal((name, 9), (kept.Name, kept.Atoms.Count));
        Assert.All(kept.Atoms, atom => Assert.Empty(atom.AltLoc));
        Assert.Equal(Packed.Parse(Packed.Peptide)[1].Find("CA")!.Value.X + shift, kept.Find("CA")!.Value.X, 1e-3f);
    }

    [Fact]
    public void Anisotropic_records_and_hydrogens_stay_with_the_backbone_alone()
    {
        string input = Packed.EditAtoms(Packed.Peptide, line =>
            $"{line}\nANISOU{line[6..28]}   1039   1219   1578   -392    -47    251" + line[12..16] switch
            {
                " N  " => $"\n{line[..12]} H  {line[16..77]}H",
                " CB " => $"\n{line[..12]} HB2{line[16..77]}H",
                _ => "",
            });
        var packed = new Packed(input, new PackingOptions { Mutations = ["A:4:PRO"] });

        Assert.Equal("N H CA C O CB CG1 CG2 CD1", string.Join(' ', packed.At("A", 3).Atoms.Select(atom => atom.Name)));
        Assert.Null(packed.At("A", 4).Find("H"));
        (string Atom, string Detail)[] pairs =
            [.. packed.Lines.Zip(packed.Lines.Skip(1)).Where(pair => pair.Second.StartsWith("ANISOU", StringComparison.Ordinal))];
        Assert.Equal(4 * 12, pairs.Length);
        Assert.All(pairs, pair => Assert.Equal(pair.Atom[6..27], pair.Detail[6..27]));
        Assert.Contains("without side-chain hydrogens", packed.Warnings);
    }

    [Fact]
    public void Later_models_pass_through_unless_ranks_take_their_place()
    {
        string second = $"MODEL        2\n{Packed.Peptide}ENDMDL\nEND\n";
        var packed = new Packed($"MODEL        1\n{Packed.Bare(Packed.Peptide)}ENDMDL\n{second}");
        string ranks = packed.Write([packed.Model, packed.Model, packed.Problem.Build([.. Enumerable.Repeat(1, 12)])]);

        Assert.EndsWith("ENDMDL\n" + second, packed.Text);
        Assert.Contains("only the first model", packed.Warnings);
        Assert.Equal(
            "MODEL        1\nENDMDL\nMODEL        2\nENDMDL\nMODEL        3\nENDMDL\nEND\n",
            Packed.Filter(ranks, line => PdbFile.RecordName(line) is not ("ATOM" or "REMARK")));
    }

    [Fact]
    public void Margins_become_B_factors()
    {
        var packed = new Packed(Packed.EditAtoms(Packed.Peptide, line => line[..54]));
        string[] atoms =
            Packed.Filter(packed.Write([packed.Model], [0.5, null, 7.126, .. new double?[9]]), line => line[0] == 'A').Split('\n')[..^1];

        Assert.All(atoms, line => Assert.Equal(Packed.NumberOf(line) == 1 ? "  1.00  0.50" : "  1.00  7.13", line[54..]));
    }

    [Fact]
    public void More_than_99999_atoms_are_numbered_in_base_36()
    {
        string waters = string.Concat(Enumerable.Range(0, 100_000).Select(i => Packed.Hetero("HOH", "O", i % 10_000, default)));
        var packed = new Packed(Packed.Peptide + waters);

        Assert.StartsWith("HETATMA0000", packed.Lines[100_000]);
        Assert.Equal(100_012, packed.Residues.Count);
    }

    [Theory]
    [InlineData("9999", 9999)]
    [InlineData("A000", 10_000)]
    [InlineData("ZZZZ", 1_223_055)]
    [InlineData("a000", 1_223_056)]
    [InlineData(" -12", -12)]
    public void Hybrid_36_is_read(string field, int expected) =>
        Assert.Equal(expected, Hybrid36.TryParse(field, out int value) ? value : 0);

    [Fact]
    public void Files_as_programs_and_people_save_them_read_like_the_clean_one()
    {
        string clean = Packed.Peptide;
        byte[][] variants =
        [
            Encoding.UTF8.GetBytes(clean.Replace("\n", "\r\n")),
            Encoding.UTF8.GetBytes(clean.Replace('\n', '\r').TrimEnd()),
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(clean)],
            Encoding.Latin1.GetBytes("PFRMAT TS\nAUTHOR Müller\nMODEL 1\nPARENT N/A\n\n" + clean),
            Encoding.UTF8.GetBytes(Packed.EditAtoms(
                clean, line => $"{line[..12]}{line[12..16].Trim(),-4} {line[17..20].ToLowerInvariant()}  {line[22..66]}      PROA")),
            Encoding.UTF8.GetBytes(Packed.EditAtoms(clean, line => $"{line[..72]}1HPV 186")),
        ];
        double expected = Packed.Read(Encoding.UTF8.GetBytes(clean)).Energies.Energies.EnergyOf(new int[12]);

        Assert.All(variants, variant => Assert.Equal(expected, Packed.Read(variant).Energies.Energies.EnergyOf(new int[12])));
    }

    [Theory]
    [InlineData("LEU A", "A:1:HISE")]
    [InlineData("LEUEA", "EA:1:HIS")]
    public void Column_21_belongs_to_the_name_or_the_chain_as_the_other_residues_show(string others, string expected) => Assert.Equal(
        expected,
        Packed.Parse(Packed.EditAtoms(
            Packed.Peptide, line => line[..17] + (Packed.NumberOf(line) == 1 ? "HISEA" : others) + line[22..]))[0].ToString());

    [Fact]
    public void Faults_are_named_with_their_place()
    {
        string second = Packed.Peptide.Split('\n')[1];

        Assert.Contains(
            "x.pdb, line 2: columns 39-46: expected a coordinate",
            Packed.Refusal(Packed.Peptide.Replace(second, $"{second[..38]}     nan{second[46..]}")).Message);
        Assert.Contains(
            "line 2: expected a residue number",
            Packed.Refusal(Packed.Peptide.Replace(second, $"{second[..22]} 1?2{second[26..]}")).Message);
        Assert.Contains("line 2: the atom record ends at column 41", Packed.Refusal(Packed.Peptide[..120]).Message);
        Assert.All([" ", "\uFEFF", "\e[32m"],
            stray => Assert.Contains("line 2: blanks or stray", Packed.Refusal(Packed.Peptide.Replace(second, stray + second)).Message));
        Assert.Contains("HTML", Packed.Refusal("<!DOCTYPE html><title>404</title>").Message);
        Assert.Contains("empty", Packed.Refusal("\n").Message);
        Assert.Contains("CA atoms only", Packed.Refusal(Packed.Filter(Packed.Peptide, line => line[12..16] == " CA ")).Message);
        Assert.Contains("no protein chain", Packed.Refusal(Packed.Hetero("HOH", "O", 1, default)).Message);
    }

    /// <summary>Each CONECT record as the names of its atoms.</summary>
    private static string[] Bonds(string text)
    {
        string[] lines = text.Split('\n');
        Dictionary<string, string> names =
            lines.Where(line => PdbFile.RecordName(line) is "ATOM" or "HETATM").ToDictionary(line => line[6..11], line => line[12..27]);
        return [.. lines.Where(line => PdbFile.RecordName(line) is "CONECT")
            .Select(line => string.Join(',', line[6..].Chunk(5).Select(serial => names[new string(serial)])))];
    }
}
