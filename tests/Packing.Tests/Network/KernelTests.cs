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

    [Theory]
    [InlineData(1, 40, 16)]
    [InlineData(6, 17, 64)]
    [InlineData(11, 5, 80)]
    public void A_product_has_the_bits_of_a_plain_loop(int rows, int inputs, int columns)
    {
        float[] x = Numbers(rows * inputs);
        float[] weights = Numbers(inputs * columns);
        float[] y = Numbers((rows + 1) * columns);
        float[] expected = [.. y];
        for (int i = 0; i < rows * columns; i++)
        {
            for (int k = 0; k < inputs; k++)
            {
                expected[i] = MathF.FusedMultiplyAdd(x[(i / columns * inputs) + k], weights[(k * columns) + (i % columns)], expected[i]);
            }
        }

        float[] fromTransposed = [.. y];
        float[] transposed = [.. x.Select((_, i) => x[(i % rows * inputs) + (i / rows)])];

        Dense.MultiplyAdd(x, rows, weights, columns, y);
        Dense.AddOuterProducts(transposed, inputs, weights, columns, fromTransposed.AsSpan(0, rows * columns));

        Assert.Equal(expected, y);
        Assert.Equal(expected, fromTransposed);
    }

    [Theory]
    [InlineData(8, 32)]
    [InlineData(32, 64)]
    [InlineData(64, 96)]
    [InlineData(256, 128)]
    [InlineData(24, 160)]
    public void A_product_that_skips_zeros_has_the_bits_of_the_whole_one(int inputs, int columns)
    {
        // A row without zeros, a row of them, and two rectified rows.
        float[] x = [.. Numbers(inputs), .. new float[inputs], .. Numbers(2 * inputs).Select(value => MathF.Max(0, value))];
        int[] picked = [3, 0, 1, 3, 2];
        float[] weights = Numbers(inputs * columns);
        float[] y = Numbers((picked.Length + 1) * columns);
        float[] expected = [.. y], fromPicked = [.. y];
        float[] rows = [.. picked.SelectMany(row => x[(row * inputs)..((row + 1) * inputs)])];

        Dense.MultiplyAdd(rows, picked.Length, weights, columns, expected);
        Sparse.MultiplyAdd(rows, picked.Length, weights, columns, y);
        Sparse.MultiplyAdd(x, picked, weights, columns, fromPicked);

        Assert.Equal(expected, y);
        Assert.Equal(expected, fromPicked);
    }

    [Fact]
    public void Normalising_brings_each_row_to_size_one_and_leaves_zeros()
    {
        const int Columns = 32;
        float[] x = [.. Numbers(Columns).Select(value => 40 * value), .. new float[Columns]];
        float[] y = new float[x.Length];
        float[] factors = new float[2];

        Dense.Normalise(x, Columns, y, factors);

        Assert.Equal(1, y[..Columns].Average(value => value * value), 1e-3f);
        Assert.Equal(x.Select((value, i) => value * factors[i / Columns]), y);
        Assert.Equal(new float[Columns], y[Columns..]);
    }

    [Fact]
    public void A_rotamer_is_rated_alike_in_any_batch()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);
        Query[] queries =
            [.. structure.Sites.Where(site => site.Kind.Name == "LEU").Select(site => new Query(site, site.Rotamers, 0, null))];
        var network = new RotamerNetwork();

        int count = network.Evaluate(EnergyModel.Shipped.Screening, queries);
        float[] together = network.OutputsOf(network.FirstRowOf(count - 1)).ToArray();
        network.Evaluate(EnergyModel.Shipped.Screening, [queries[count - 1]]);

        Assert.InRange(count, 2, queries.Length - 1);
        Assert.Equal(together, network.OutputsOf(0).ToArray());
    }

    [Fact]
    public void The_pair_potential_matches_a_plain_loop()
    {
        float[] weights = Numbers(PairPotential.Length);
        Vec3[] points = [.. Enumerable.Range(0, 301).Select(_ => Point(6))];
        (AtomType Type, int Rotamer)[] labels =
            [.. points.Select(_ => ((AtomType)_random.Next(AtomTypes.SideChainCount), _random.Next(5)))];
        float[] expected = new float[5];
        foreach ((Vec3 point, (AtomType type, int rotamer)) in points.Zip(labels))
        {
            int start = PairPotential.Start(AtomType.AmideO, type);
            expected[rotamer] += Interpolate(point.Length * 4, PairPotential.Knots, knot => weights[start + knot]);
        }

        float[] energies = new float[5];
        PairPotential.Add(weights, default, AtomType.AmideO, new AtomSet(points, labels), energies);

        Assert.All(expected.Zip(energies), pair => Assert.Equal(pair.First, pair.Second, 1e-3f));
    }

    [Fact]
    public void What_an_atom_senses_is_a_sum_over_the_whole_structure()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);

        // Like the fitted functions, these end at 0, so that an atom on the cutoff counts alike on either side of it.
        float[] weights = [.. Numbers(Main.Radial.End).Select((weight, i) => i / Channels % Knots == Knots - 1 ? 0 : weight)];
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
            float Value(TypedAtom atom, int channel) => Interpolate(
                MathF.Max(0, atom.Position.DistanceTo(tip) - FirstKnot) * KnotsPerAngstrom,
                Knots,
                knot => weights[((((int)atom.Type * Knots) + knot) * Channels) + channel]);
            float[] features = new float[AtomFeatures];

            surroundings.Gather(site, Sphere.Around(atoms.AsSpan(AminoAcid.Gamma)), cloud);
            surroundings.Sense(tip - site.CA, frame, weights, features);

            Assert.Equal(all.Sum(atom => Value(atom, 3)), features[3], 0.01f);
            float across = all.Sum(atom => Value(atom, 17) * frame.Across.Dot(atom.Position - tip));
            Assert.Equal(across, features[Channels + Dense.Lanes + 1], 0.01f);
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

    // Stored answers are reused by their key. If this fails after a change to the code, raise EnergyModel.CodeRevision;
    // if it fails on one processor alone, some arithmetic is not portable.
    [Fact]
    public void The_energies_of_a_revision_are_the_same_bits_everywhere()
    {
        static string Bits(PackingOptions options) => Packed.Fingerprint(new Packed(Packed.Protease, options).Problem.Energies.Energies);

        Assert.Equal(
            ("8.e0544da346e4c392", "56405f601634f286", "dce70be0bd149ec8"),
            (EnergyModel.Revision, Bits(new PackingOptions()), Bits(new PackingOptions { UseInput = true })));
    }

    private static float Interpolate(float place, int knots, Func<int, float> at) =>
        place >= knots - 1 ? 0 : float.Lerp(at((int)place), at((int)place + 1), place - (int)place);

    private float[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => (2 * _random.NextSingle()) - 1)];

    private Vec3 Point(float size) => Numbers(3) is [float x, float y, float z] ? new Vec3(x, y, z) * size : default;
}
