using System.IO.Compression;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sites;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Packing.Tests.Models;

public sealed class CloseContactTests
{
    [Fact]
    public void The_overlap_with_the_backbone_is_a_sum_over_the_whole_structure()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);
        (Site Owner, Vec3 Place, bool IsPolar)[] backbone =
        [
            .. from site in structure.Sites from atom in site.Group.HeavyAtoms select (site, atom.Position, atom.Name[0] != 'C'),
            .. from site in structure.Sites where site.Kind.Name != "GLY" select (site, site.Beta, false),
        ];
        float largest = 0;
        foreach (Site site in structure.Sites.Where(site => site.Kind.ChiCount > 0))
        {
            float[] energies = new float[site.Rotamers.Length];
            HardCore.AddBackbone(site, AtomSet.Of(site), energies);
            foreach ((int choice, float energy) in energies.Index().Take(9))
            {
                Vec3[] atoms = site.AtomsOfChoice(choice);
                float[] overlaps =
                [
                    .. from other in backbone
                       where other.Owner != site && !(site.Kind.IsProline && other.Owner.Group == site.Group.Previous)
                       from i in Enumerable.Range(AminoAcid.Gamma, site.Kind.OuterCount)
                       let closest = other.IsPolar && site.Kind.AtomNames[i][0] is 'N' or 'O' ? 2.25f : 2.75f
                       where atoms[i].IsWithin(closest, other.Place)
                       select closest - atoms[i].DistanceTo(other.Place),
                ];

                // Between its knots, the table lies up to 0.05 above the parabola.
                float expected = overlaps.Sum(overlap => 3 * overlap * overlap);
                Assert.InRange(energy, expected - 1e-3f, expected + (0.05f * overlaps.Length) + 1e-3f);
                largest = MathF.Max(largest, energy);
            }
        }

        Assert.True(largest > 10);
    }

    [Fact]
    public void A_rotamer_through_the_backbone_loses_however_well_the_networks_rate_it()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);
        Site site = structure.Sites.First(site => site is { Kind.Name: "TYR" });
        float[] overlaps = new float[site.Rotamers.Length];
        HardCore.AddBackbone(site, AtomSet.Of(site), overlaps);
        Rotamer blocked = site.Rotamers[Array.IndexOf(overlaps, overlaps.Max())];
        RotamerRounds.RunAll(structure, EnergyModel.Shipped);
        site.Rotamers = [site.Rotamers[0] with { Energy = 8 }, blocked with { Energy = 0 }];

        EnergySet energies = EnergyTables.Build(structure, EnergyModel.Shipped, structure.Sites, new TablePool(mostBytes: 0));

        Assert.True(energies.SelfEnergies(site.Index)[0] < energies.SelfEnergies(site.Index)[1]);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_predicted_model_gets_no_hydrogen_bond_that_is_too_short(bool usesInput)
    {
        using var file = new GZipStream(
            File.OpenRead(TestData.Shared("structures/predicted/fit/af2/input/7rfb_a0-b0_antibody.pdb.gz")), CompressionMode.Decompress);
        using var reader = new StreamReader(file);
        IReadOnlyList<Residue> residues = new Packed(reader.ReadToEnd(), new PackingOptions { UseInput = usesInput }).Residues;
        (Residue Owner, Atom Atom)[] Named(char element) =>
            [.. from residue in residues from atom in residue.Atoms where atom.Name[0] == element select (residue, atom)];
        (Residue Owner, Atom Atom)[] oxygens = Named('O');

        float shortest = Named('N').Min(nitrogen => oxygens
            .Where(oxygen => oxygen.Owner != nitrogen.Owner && (oxygen.Atom.Name, nitrogen.Atom.Name) != ("O", "N"))
            .Min(oxygen => oxygen.Atom.Position.DistanceTo(nitrogen.Atom.Position)));

        Assert.InRange(shortest, 2.48f, 2.9f);
    }
}
