using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Tests.Network;

/// <summary>Each vectorised or indexed step against a plain loop.</summary>
public sealed class KernelTests
{
    private readonly Random _random = new(1);

    [Fact]
    public void A_dense_layer_matches_a_plain_loop()
    {
        (float[] x, float[] weights, float[] y) = (Numbers(6 * 40), Numbers(40 * 64), Numbers(6 * 64));
        float[] expected = [.. y.Select((start, i) => start + Enumerable.Range(0, 40).Sum(k => x[(i / 64 * 40) + k] * weights[(k * 64) + (i % 64)]))];

        Dense.MultiplyAdd(x, 40, weights, y);

        Assert.All(expected.Zip(y), pair => Assert.Equal(pair.First, pair.Second, 1e-4f));
        Assert.Equal(x.Zip(weights, (a, b) => a * b).Sum(), Dense.Dot(x, weights), 1e-4f);
    }

    [Fact]
    public void The_pair_potential_matches_a_plain_loop()
    {
        float[] weights = Numbers(PairPotential.Length);
        Vec3[] points = [.. Enumerable.Range(0, 301).Select(_ => Point(6))];
        (AtomType Type, int Rotamer)[] labels = [.. points.Select(_ => ((AtomType)_random.Next(AtomTypes.SideChainCount), _random.Next(5)))];
        float[] expected = new float[5];
        foreach ((Vec3 point, (AtomType type, int rotamer)) in points.Zip(labels))
        {
            expected[rotamer] += Interpolate(point.Length * 4, PairPotential.Knots, knot => weights[PairPotential.Start(AtomType.AmideO, type) + knot]);
        }

        float[] energies = new float[5];
        PairPotential.Add(weights, default, AtomType.AmideO, new AtomSet(points, labels), energies);

        Assert.All(expected.Zip(energies), pair => Assert.Equal(pair.First, pair.Second, 1e-3f));
    }

    [Fact]
    public void What_an_atom_senses_is_a_sum_over_the_whole_structure()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);
        float[] weights = Numbers(Radial.End);
        SideChainCloud cloud = Refinement.CloudOf(structure, new int[structure.Sites.Length]);
        var surroundings = new Surroundings();
        foreach (Site site in structure.Sites.Where(site => site.Kind.ChiCount > 0))
        {
            Vec3[] atoms = site.AtomsOf(site.Rotamers[0].Shape);
            Vec3 tip = atoms[site.Kind.HeavyCount - 1];
            var frame = Frame.Of(site.N, site.CA, tip);
            int Block(AtomGroup group) => Array.IndexOf([site.Group.Previous, site.Group, site.Group.Next], group) + 1;
            TypedAtom[] all =
            [
                .. from AtomGroup fixedGroup in structure.Sites.SelectMany(other => other.Neighbours).Distinct()
                   from atom in fixedGroup.Atoms
                   where fixedGroup != site.Group || atom.Type < AtomType.Beta
                   select atom with { Type = atom.Type + (byte)(atom.Type.IsBackbone() ? 5 * Block(fixedGroup) : 0) },
                .. structure.Sites.Where(other => other != site).SelectMany(cloud.AtomsOf),
            ];
            float Value(TypedAtom atom, int channel) =>
                Interpolate(MathF.Max(0, atom.Position.DistanceTo(tip) - 1) * 3, Knots, knot => Radial.Of(weights, (int)atom.Type)[(knot * Channels) + channel]);
            float[] features = new float[AtomFeatures];

            surroundings.Gather(site, Sphere.Around(atoms.AsSpan(AminoAcid.Gamma)), cloud);
            surroundings.Sense(tip - site.CA, frame, weights, features);

            Assert.Equal(all.Sum(atom => Value(atom, 3)), features[3], 0.01f);
            Assert.Equal(all.Sum(atom => Value(atom, 17) * frame.Across.Dot(atom.Position - tip)), features[33], 0.01f);
        }
    }

    [Fact]
    public void The_grid_finds_what_a_full_search_finds()
    {
        Sphere[] spheres = [.. Enumerable.Range(0, 500).Select(_ => new Sphere(Point(30), 5 * _random.NextSingle()))];
        var grid = new SpatialGrid<Sphere>(cellSize: 6);
        Array.ForEach(spheres, sphere => grid.Add(sphere, sphere));
        var found = new List<Sphere>();
        foreach (Sphere region in spheres[..50])
        {
            grid.Find(region, found);

            Assert.Equal(spheres.Where(sphere => sphere.IsWithin(0, region)).ToHashSet(), found.ToHashSet());
        }
    }

    // Stored answers are rotamer indices. If this fails after a change to the code, raise EnergyModel.CodeRevision;
    // if it fails on one processor alone, some arithmetic is not portable.
    [Fact]
    public void The_energies_of_a_revision_are_the_same_bits_everywhere()
    {
        Assert.Equal("3.5527b69447ae7cf9 c4bb8a873d115d18", $"{EnergyModel.Revision} {Packed.Fingerprint(new Packed(Packed.Protease).Problem.Energies.Energies)}");
    }

    private static float Interpolate(float place, int knots, Func<int, float> at) =>
        place >= knots - 1 ? 0 : float.Lerp(at((int)place), at((int)place + 1), place - (int)place);

    private float[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * _random.NextSingle()) - 1)];

    private Vec3 Point(float size) => Numbers(3) is [float x, float y, float z] ? new Vec3(x, y, z) * size : default;
}
