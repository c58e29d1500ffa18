using System.Text;
using SidechainLR.Stages.Formats;
using SidechainLR.Stages.Structures;

namespace SidechainLR.Stages.Tests.Structures;

public sealed class AwkwardInputTests
{
    private static readonly string[] Fragments =
        ["\n", " ", "-", "'", "\"", ";", "#", "/", ">", "nan", "1e30", "99999", "0.000", "A", "?", "loop_", "\n_atom_site.id", "\nTER\n", "\nMODEL\n", "\nEND\n", "\nCONECT    1    2\n", "\0"];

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

    [SkippableTheory]
    [InlineData("1sdb_interchain_disulfides.pdb", 3)]
    [InlineData("4lzt_amber.pdb", 4)]
    [InlineData("1gbt_ligand_metal.cif", 6)]
    public void Known_disulfides_form(string name, int count)
    {
        Vec3[] sulfurs = [.. new Packed(File.ReadAllText(TestData.Shared($"structures/awkward/{name}"))).Residues.Select(residue => residue.Find("SG")).OfType<Vec3>()];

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
            ? Packed.Filter(Packed.Toxin, line => !line.StartsWith("ATOM", StringComparison.Ordinal) || int.Parse(line.Split(' ')[1], provider: null) < 60)
            : Packed.Filter(Packed.Protease, line => PdbFile.RecordName(line) is not ("ATOM" or "HETATM" or "CONECT") || (line[0] == 'A' && line[21] == 'A' && Packed.NumberOf(line) <= 6));
        const string Fasta = ">template\nPQ-ITLW\n>target_A\nCKGC-HF\n";
        int refused = 0;
        for (int trial = 0; trial < 600; trial++)
        {
            string text = damaged == "fasta" ? structure : Damage(structure, random);
            string? fasta = damaged == "fasta" ? Damage(Fasta, random) : null;
            try
            {
                var packed = new Packed(text, (trial % 3) switch { 0 => new() { Fixed = "*:2-4" }, 1 => new() { Mutations = ["*:3:W"] }, _ => null }, fasta);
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

    private static string Damage(string sound, Random random)
    {
        var text = new StringBuilder(sound);
        for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
        {
            (int at, string fragment) = (random.Next(text.Length), Fragments[random.Next(Fragments.Length)]);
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
