using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Tests.Bonds;

public sealed class CrossLinkTests
{
    [Fact]
    public void A_declared_lactam_is_made_from_the_backbone()
    {
        var packed = new Packed(Inputs.LactamRecord + Inputs.Helix);

        Assert.Equal(1.34, packed.Distance(88, "NZ", 92, "CD"), 0.05);
        Assert.Equal(120, Angles.Between(packed.Atom(88, "NZ"), packed.Atom(92, "CD"), packed.Atom(92, "OE1")) / Angles.Degree, 12.0);
        Assert.Null(packed.At("A", 92).Find("OE2"));
        Assert.Contains("built to make a declared bond, and held so: A:88:LYS, A:92:GLU", packed.Warnings);
        Assert.Empty(packed.Model.Clashes);
    }

    [Fact]
    public void A_lactam_that_only_the_atoms_show_is_held()
    {
        var packed = new Packed(Inputs.Lactam);
        static string Bonded(string text) => Packed.Filter(Inputs.AtomsOf(text), line => Packed.NumberOf(line) is 88 or 92);

        Assert.Equal(Bonded(Inputs.Lactam), Bonded(packed.Text));
        Assert.Contains("held, being bonded to another residue: A:88:LYS, A:92:GLU", packed.Warnings);
        Assert.Empty(packed.Model.Clashes);
    }

    [Fact]
    public void A_mutation_frees_the_other_side_chain()
    {
        var packed = new Packed(Inputs.Lactam, new PackingOptions { Mutations = ["A:88:ALA"] });

        Assert.NotNull(packed.At("A", 92).Find("OE2"));
        Assert.DoesNotContain("held", packed.Warnings);
    }

    [Fact]
    public void A_lysine_on_the_end_of_another_chain_is_held()
    {
        var free = new Packed(Inputs.Helix);
        Vec3 nitrogen = free.Atom(88, "NZ");
        Vec3 carbon = Inputs.Place(free.Atom(88, "CD"), free.Atom(88, "CE"), nitrogen, 1.33f, 122, 180);
        Vec3 alpha = Inputs.Place(free.Atom(88, "CE"), nitrogen, carbon, 1.52f, 116, 180);
        string glycine = Inputs.Record("N", "GLY", 200, Inputs.Place(nitrogen, carbon, alpha, 1.46f, 111, 180))
            + Inputs.Record("CA", "GLY", 200, alpha)
            + Inputs.Record("C", "GLY", 200, carbon)
            + Inputs.Record("O", "GLY", 200, Inputs.Place(free.Atom(88, "CE"), nitrogen, carbon, 1.23f, 123, 0));

        var packed = new Packed(Inputs.AtomsOf(free.Text) + glycine);

        Assert.Equal(nitrogen, packed.Atom(88, "NZ"));
        Assert.Contains("held, being bonded to another residue: A:88:LYS", packed.Warnings);
        Assert.Empty(packed.Model.Clashes);
    }

    [Theory]
    [InlineData("CYS", "SG", "CA CB", 1.81f)]
    [InlineData("ASN", "ND2", "CB CG", 1.47f)]
    [InlineData("LYS", "NZ", "CD CE", 1.47f)]
    public void A_declared_bond_to_a_ligand_is_made(string name, string atom, string before, float length)
    {
        // The ligand goes where the least probable rotamer would hold it.
        string bare = Inputs.Renamed(Packed.Bare(Packed.Peptide), 7, name);
        var free = new Packed(bare);
        int[] choice = new int[12];
        choice[6] = free.Problem.Energies.Energies.RotamerCount(6) - 1;
        Residue rare = Packed.Parse(free.Write([free.Problem.Build(choice)]))[6];
        Vec3[] path = [.. $"{before} {atom}".Split(' ').Select(each => rare.Find(each)!.Value)];
        Vec3 carbon = Inputs.Place(path[0], path[1], path[2], length, 110, 180);

        var packed = new Packed(Inputs.Link(atom, $"{name} A   7", "C", "LIG X   1") + bare + Packed.Hetero("LIG", "C", 1, carbon));

        Assert.NotInRange(free.Atom(7, atom).DistanceTo(carbon), length - 0.2, length + 0.2);
        Assert.Equal(length, packed.Atom(7, atom).DistanceTo(carbon), 0.05);
    }

    [Fact]
    public void A_side_chain_bonded_to_a_symmetry_mate_is_held()
    {
        var packed = new Packed(Inputs.Link("NE2", "GLN A   2", "C", "THR A  12", otherOperator: "2655") + Packed.Peptide);

        Assert.Equal(Packed.Parse(Packed.Peptide)[1].Find("NE2"), packed.Atom(2, "NE2"));
    }

    [Fact]
    public void Overlaps_of_random_side_chains_are_not_taken_for_bonds()
    {
        var random = new Random(1);
        var plan = new PackingPlan(Packed.Parse(Packed.Protease), "x", null, new PackingOptions());
        for (int trial = 0; trial < 20; trial++)
        {
            string text = string.Concat(plan.Residues.Where(residue => residue.Id.Chain == "A" && residue.IsPeptide).Select(residue =>
            {
                Conformation shape = default;
                for (int chi = 0; chi < residue.Target!.ChiCount; chi++)
                {
                    shape[chi] = random.NextSingle() * MathF.Tau;
                }

                Vec3[] atoms = residue.Stem.AtomsOf(shape);
                return Inputs.Record("O", residue.Target.Name, residue.Id.Number, residue.Source.Find("O")!.Value) + string.Concat(
                    atoms.Take(residue.Target.HeavyCount).Select((place, i) =>
                        Inputs.Record(residue.Target.AtomNames[i], residue.Target.Name, residue.Id.Number, place)));
            }));

            Assert.Empty(new PackingPlan(Packed.Parse(text), "x", null, new PackingOptions()).Bonds);
        }
    }
}
