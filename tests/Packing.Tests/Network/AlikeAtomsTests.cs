using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Tests.Network;

public sealed class AlikeAtomsTests
{
    private static readonly PreparedStructure Protease = Packed.Prepare(Packed.Protease);

    [Fact]
    public void An_atom_shares_a_place_only_with_a_near_one_of_its_own_site_that_faces_the_same_way()
    {
        var atoms = new RotamerAtoms(2 * RotamerNetwork.MostRows);
        var alike = new AlikeAtoms(2 * RotamerNetwork.MostRows, isExact: false);
        (int all, int shared) = (0, 0);
        foreach (Site site in Protease.Sites.Where(site => site.Kind.ChiCount > 0))
        {
            // The same site twice: the second must share nothing with the first.
            var query = new Query(site, site.Rotamers, 0, null);
            int rows = site.Rotamers.Length;
            foreach (int firstRow in (int[])[0, rows])
            {
                atoms.Place(query, firstRow, needsLevers: false);
                alike.Add(query, firstRow, atoms);
            }

            for (int atom = 0; atom < site.Kind.OuterCount; atom++)
            {
                for (int row = rows; row < 2 * rows; row++, all++)
                {
                    int other = alike.RowOf[atom][alike.PlaceOf[atom][row]];
                    shared += other < row ? 1 : 0;

                    Assert.InRange(other, rows, row);
                    Assert.InRange(atoms.Points[atom][row].DistanceTo(atoms.Points[atom][other]), 0, AlikeAtoms.Tolerances[0]);
                    Assert.InRange(atoms.Frames[atom][row].Normal.Unit().Dot(atoms.Frames[atom][other].Normal.Unit()), 0.8f, 1.01f);
                }
            }
        }

        Assert.InRange((double)shared / all, 0.2, 0.5);
    }

    [Fact]
    public void Atoms_in_the_very_same_place_give_the_outputs_that_they_give_unshared()
    {
        Query[] queries =
        [
            .. from site in Protease.Sites
               where site.Kind.Name == "LYS"
               let first = site.Rotamers[0]
               select new Query(site, [first, Turned(first, chi: 3), Turned(first, chi: 0), Turned(first, chi: 1), first], 0, null),
        ];
        var sharing = new RotamerNetwork();
        var exact = new RotamerNetwork(isForFitting: true);

        int count = sharing.Evaluate(EnergyModel.Shipped.Screening, queries);
        exact.Evaluate(EnergyModel.Shipped.Screening, queries);

        Assert.True(count > 1);
        Assert.Equal(exact.AllOutputs.ToArray(), sharing.AllOutputs.ToArray());
    }

    private static Rotamer Turned(Rotamer rotamer, int chi)
    {
        rotamer.Shape[chi] += 120 * Angles.Degree;
        return rotamer;
    }
}
