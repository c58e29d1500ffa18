using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Tests.Bonds;

public sealed class DisulfideTests
{
    private static readonly string Reduced = Inputs.AtomsOf(new Packed(Inputs.BareToxin, new PackingOptions { Disulfides = false }).Text);

    [Fact]
    public void Complete_cysteines_that_are_apart_stay_so()
    {
        var packed = new Packed(Reduced);

        Assert.True(packed.Distance(10, "SG", 81, "SG") > 2.6);
        Assert.Contains("left apart, as they are in the input: A:10:CYS - A:81:CYS", packed.Warnings);
    }

    [Fact]
    public void A_record_or_a_mutation_joins_them()
    {
        string serine = Inputs.Renamed(Reduced, 81, "SER");

        Assert.Equal(2.04, new Packed(Inputs.Bridge(10, 81) + Reduced).Distance(10, "SG", 81, "SG"), 0.15);
        Assert.Equal(2.04, new Packed(serine, new PackingOptions { Mutations = ["A:81:CYS"] }).Distance(10, "SG", 81, "SG"), 0.15);
    }

    [Fact]
    public void A_bridge_that_the_atoms_show_is_kept_however_strained()
    {
        var random = new Random(2);
        int unreachable = 0;
        for (int trial = 0; trial < 60; trial++)
        {
            float Torsion() => random.NextSingle() * 360;
            Vec3 sulfur = default;
            var other = new Vec3(2.04f, 0, 0);
            var aside = new Vec3(0, 5, 0);
            string input = Cysteine(1, aside, other, sulfur, Torsion(), Torsion(), Torsion())
                + Cysteine(5, aside, sulfur, other, Torsion(), Torsion(), Torsion());

            Assert.Equal(2.04, new Packed(input).Distance(1, "SG", 5, "SG"), 0.2);
            unreachable += new Packed(Packed.Bare(input)).Distance(1, "SG", 5, "SG") > 2.5 ? 1 : 0;
        }

        Assert.InRange(unreachable, 10, 55);
    }

    [Fact]
    public void The_cysteines_of_an_empty_zinc_site_are_not_joined()
    {
        Vec3[] sulfurs = [.. new Vec3[] { new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1) }.Select(way => way.Unit() * 2.33f)];
        var random = new Random(3);
        int joinedAlone = 0;
        for (int trial = 0; trial < 150; trial++)
        {
            string Ligand(int i) => Packed.Bare(Cysteine(10 * (i + 1), sulfurs[i ^ 1], default, sulfurs[i], random.Next(360), 180, -65));
            string pair = Ligand(0) + Ligand(1);
            if (new Packed(pair).Distance(10, "SG", 20, "SG") < 2.5)
            {
                var site = new Packed(pair + Ligand(2) + Ligand(3));
                joinedAlone++;

                Assert.True(site.Distance(10, "SG", 20, "SG") > 2.5);
                Assert.Contains("seem to be a metal's site: ", site.Warnings);
            }
        }

        Assert.True(joinedAlone >= 3, $"{joinedAlone}");
    }

    /// <summary>A cysteine built backwards from its sulfur, which is bonded to <paramref name="partner"/>.</summary>
    private static string Cysteine(int number, Vec3 reference, Vec3 partner, Vec3 sulfur, float chi3, float chi2, float chi1)
    {
        Vec3 beta = Inputs.Place(reference, partner, sulfur, 1.81f, 104, chi3);
        Vec3 alpha = Inputs.Place(partner, sulfur, beta, 1.53f, 114, chi2);
        Vec3 n = Inputs.Place(sulfur, beta, alpha, 1.46f, 110.5f, chi1);
        Vec3 c = Inputs.Place(sulfur, beta, alpha, 1.52f, 110, chi1 - 122);
        (string Name, Vec3 Place)[] atoms =
            [("N", n), ("CA", alpha), ("C", c), ("O", Inputs.Place(n, alpha, c, 1.23f, 120, -40)), ("CB", beta), ("SG", sulfur)];
        return string.Concat(atoms.Select(atom => Inputs.Record(atom.Name, "CYS", number, atom.Place)));
    }
}
