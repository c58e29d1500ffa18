using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Tests.Bonds;
using SidechainLR.Packing.Tests.Files;

namespace SidechainLR.Packing.Tests;

public sealed class AwkwardInputTests
{
    private static readonly string[] Fragments =
    [
        "\n", " ", "-", "'", "\"", ";", "#", "/", ">", "nan", "1e30", "99999", "0.000", "A", "?", "\0",
        "loop_", "\n_atom_site.id", "\nTER\n", "\nMODEL\n", "\nEND\n", "\nCONECT    1    2\n",
    ];

    [SkippableFact]
    public void Awkward_real_files_keep_their_residues()
    {
        foreach (string path in Directory.GetFiles(TestData.Shared("structures/awkward")))
        {
            string text = File.ReadAllText(path);
            if (path.Contains("ca_only", StringComparison.Ordinal))
            {
                Assert.Contains("CA atoms only", Packed.Refusal(text).Message);
                continue;
            }

            var packed = new Packed(text);

            Assert.Equal(Packed.Parse(text).Select(residue => $"{residue}"), packed.Residues.Select(residue => $"{residue}"));
            Assert.Empty(packed.Model.Clashes);
        }
    }

    [Fact]
    public void A_file_that_is_cut_short_is_refused_or_reported()
    {
        string atoms = Packed.Peptide;
        int lastLine = atoms.LastIndexOf("ATOM", StringComparison.Ordinal);
        string cif = Packed.Toxin[..(Packed.Toxin.IndexOf("\nATOM", Packed.Toxin.Length / 2, StringComparison.Ordinal) + 1)];
        const string Listing =
            "data_x\n_pdbx_poly_seq_scheme.asym_id Z\n_pdbx_poly_seq_scheme.seq_id 1\n_pdbx_poly_seq_scheme.auth_seq_num 1\n";

        Assert.Contains("NUL bytes", Packed.Refusal(atoms + "\0\0\0").Message);
        Assert.Contains("cut short", Packed.Refusal(atoms[..(lastLine + 58)]).Message);
        Assert.Contains("cut short", new Packed("HEADER    PROTEASE\n" + atoms).Warnings);
        Assert.Empty(new Packed($"HEADER{"",44}18-OCT-22\nTITLE     ESMFOLD V1 PREDICTION FOR INPUT\n" + atoms).Warnings);
        Assert.Contains("cut short", new Packed(Listing + cif.Replace("data_", "# ", StringComparison.Ordinal)).Warnings);
        Assert.Empty(new Packed("HEADER    PROTEASE\n" + atoms + "END").Warnings);
        Assert.Empty(new Packed(atoms.TrimEnd()).Warnings);
        Assert.DoesNotContain("cut short", new Packed(Packed.Toxin).Warnings);
    }

    [Theory]
    [InlineData(null)]
    [InlineData("*")]
    public void A_bridged_cysteine_is_renamed_when_it_loses_its_partner(string? held)
    {
        string amber = Packed.Toxin.Replace("CYS", "CYX", StringComparison.Ordinal);

        Assert.Equal("CYX", new Packed(amber, new PackingOptions { Fixed = held }).At("D", 10).Name);
        Assert.Equal("CYS", new Packed(amber, new PackingOptions { Fixed = held, Mutations = ["D:81:A"] }).At("D", 10).Name);
    }

    [SkippableFact]
    public void Side_chains_stay_out_of_DNA()
    {
        var packed = new Packed(File.ReadAllText(TestData.Shared("structures/awkward/1bc8_dna_zinc.pdb")));
        IEnumerable<Atom> dna =
            packed.Residues.Where(residue => residue.Name is "DA" or "DC" or "DG" or "DT").SelectMany(residue => residue.Atoms);

        // The arginine touches the DNA, at no less than the length of the shortest hydrogen bonds.
        Assert.InRange(dna.Min(atom => packed.At("C", 61).Atoms.Min(own => own.Position.DistanceTo(atom.Position))), 2.5f, 4);
    }

    [SkippableTheory]
    [InlineData("1sdb_interchain_disulfides.pdb", 3)]
    [InlineData("4lzt_amber.pdb", 4)]
    [InlineData("1gbt_ligand_metal.cif", 6)]
    public void Known_disulfides_form(string name, int count)
    {
        Vec3[] sulfurs = [.. new Packed(File.ReadAllText(TestData.Shared($"structures/awkward/{name}")))
            .Residues.Select(residue => residue.Find("SG")).OfType<Vec3>()];

        Assert.Equal(2 * count, sulfurs.Count(sulfur => sulfurs.Any(other => other.DistanceTo(sulfur) is > 1.9f and < 2.2f)));
    }

    [Theory]
    [InlineData("pdb")]
    [InlineData("cif")]
    [InlineData("fasta")]
    public void Damaged_input_gives_a_packing_or_a_named_fault(string damaged)
    {
        var random = new Random(1);
        string structure = damaged == "cif"
            ? Packed.Filter(Packed.Toxin, line => !line.StartsWith("ATOM", StringComparison.Ordinal)
                || int.Parse(line.Split(' ')[1], provider: null) < 60)
            : Packed.Filter(Packed.Protease, line => PdbFile.RecordName(line) is not ("ATOM" or "HETATM" or "CONECT")
                || (line[0] == 'A' && line[21] == 'A' && Packed.NumberOf(line) <= 6));
        const string Fasta = ">template\nPQ-ITLW\n>target_A\nCKGC-HF\n";
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            string text = damaged == "fasta" ? structure : Damage(structure, random);
            string? fasta = damaged == "fasta" ? Damage(Fasta, random) : null;
            try
            {
                var packed = new Packed(
                    text, (trial % 3) switch { 0 => new() { Fixed = "*:2-4" }, 1 => new() { Mutations = ["*:3:W"] }, _ => null }, fasta);
                Assert.True(double.IsFinite(packed.Energy));
                Assert.Equal(packed.Model.Residues.Count, packed.Problem.Energies.Energies.PositionCount);
            }
            catch (InputException fault)
            {
                Assert.Matches(@"^x\.(pdb|fasta)(, line \d+)?: \S", fault.Message);
                refused++;
            }
        }

        Assert.InRange(refused, 30, 590);
    }

    [Theory]
    [InlineData("A:88:A")]
    [InlineData("B:2:W")]
    public void Damaged_records_of_bonds_and_sequences_never_stop_the_writing(string mutation)
    {
        const string Sequence = """
            DBREF  1ABC A   85    94  UNP    P00000   TEST_HUMAN      85     94
            SEQADV 1ABC LYS A   88  UNP  P00000    ASN    88 ENGINEERED MUTATION
            SEQRES   1 A   11  THR ILE GLY ARG LYS LEU LEU THR GLU ILE GLY

            """;
        string sound = mutation[0] == 'A' ? Sequence + Inputs.Bridge(85, 94) + Inputs.LactamRecord + Inputs.Helix : MmcifTableTests.Dimer;
        int atoms = sound.IndexOf(mutation[0] == 'A' ? "ATOM" : "loop_\n_atom_site", StringComparison.Ordinal);
        var random = new Random(2);
        int written = 0;
        for (int trial = 0; trial < 500; trial++)
        {
            string text = $"{Damage(sound[..atoms], random)}\n{sound[atoms..]}";
            Packed? packed = null;
            Exception? fault = Record.Exception(() => packed = new Packed(text, new() { Mutations = trial % 4 == 0 ? [] : [mutation] }));

            Assert.True(fault is null or InputException, $"{fault}");
            Assert.Equal(packed is null ? null : Packed.Parse(text).Count, packed?.Residues.Count);
            written += packed is null ? 0 : 1;
        }

        Assert.InRange(written, 50, 499);
    }

    private static string Damage(string sound, Random random)
    {
        var text = new StringBuilder(sound);
        for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            int at = random.Next(text.Length);
            string fragment = Fragments[random.Next(Fragments.Length)];
            int Upto(int length) => Math.Min(length, text.Length - at);
            _ = random.Next(8) switch
            {
                0 => text.Remove(at, text.Length - at),
                1 => text.Remove(at, Upto(random.Next(160))),
                2 => text.Insert(at, text.ToString(at, Upto(79))),
                3 => text.Insert(at, fragment),
                _ => text.Remove(at, Upto(fragment.Length)).Insert(at, fragment),
            };
        }

        return text.ToString();
    }
}
