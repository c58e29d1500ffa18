using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Tests.Model;

public class EnergySetTests
{
    [Fact]
    public void Terms_on_the_same_positions_add_up_in_either_order()
    {
        var builder = new EnergySetBuilder();
        int a = builder.AddPosition([0.5, 0.25]), b = builder.AddPosition([0, 1.5, 0]);
        builder.AddPair(a, b, [0, 2, 1, 3, 0.75, -0.5]);
        builder.AddPair(b, a, [10, 20, 30, 40, 50, 60]);
        builder.AddConstant(-1);
        EnergySet energies = builder.Build();

        Assert.Equal(58.75, energies.EnergyOf([1, 2]));
        Assert.Equal(33, energies.EnergyOf([0, 1]));
        Assert.Throws<ArgumentException>(() => energies.EnergyOf([0, 3]));
        Assert.Throws<ArgumentException>(() => energies.EnergyOf([0]));
        Assert.Throws<InvalidOperationException>(() => builder.AddConstant(1));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.NegativeInfinity)]
    [InlineData(1e101)]
    public void An_energy_out_of_range_is_refused(double energy) =>
        Assert.Throws<ArgumentException>(() => new EnergySetBuilder().AddPosition([0, energy]));

    [Fact]
    public void A_wrong_shape_is_refused()
    {
        var builder = new EnergySetBuilder();
        int a = builder.AddPosition([0, 0]), b = builder.AddPosition([0]);

        Assert.ThrowsAny<ArgumentException>(() => builder.AddPosition([]));
        Assert.ThrowsAny<ArgumentException>(() => builder.AddPair(a, b, [1, 2, 3]));
        Assert.ThrowsAny<ArgumentException>(() => builder.AddPair(a, a, [1, 2, 3, 4]));
        Assert.ThrowsAny<ArgumentException>(() => builder.AddPair(a, 2, [1, 2]));
    }

    [Theory]
    [InlineData(1, SolveStatus.Infeasible)]
    [InlineData(0.99999999999, SolveStatus.Optimal)]
    public void An_allowed_total_is_strictly_below_the_limit(double energy, SolveStatus expected)
    {
        var builder = new EnergySetBuilder { Limit = 1 };
        builder.AddPosition([energy, 2]);

        Assert.Equal(expected, GmecSolver.Solve(builder.Build()).Status);
    }

    [Fact]
    public void D_prime_holds_whole_tables_in_N_plus_and_only_negative_pairs_elsewhere()
    {
        var builder = new EnergySetBuilder();
        int a = builder.AddPosition([0, 0]), b = builder.AddPosition([0, 0]), c = builder.AddPosition([0, 0, 0]);
        builder.AddPair(a, b, [0, 1, -1, 0]);
        builder.AddPair(b, c, [0, -1, 0, 0, 0, -2]);
        builder.AddPair(a, c, [0, 0, 0, 0, 0, 0]);
        LinkedProblem linked = new Fixture(builder.Build()).Linked;

        Assert.Equal((6, 1, 2), (linked.DPrimePairs, linked.NPlusPairs, linked.Problem.Links.Count));
    }

    [Fact]
    public void A_float_table_bounds_the_exact_minima_closely_from_below()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 300; trial++)
        {
            (int rows, int columns) = (random.Next(2, 40), random.Next(2, 40));
            var builder = new EnergySetBuilder();
            builder.AddPair(
                builder.AddPosition(new double[rows]),
                builder.AddPosition(new double[columns]),
                [.. Enumerable.Range(0, rows * columns).Select(at =>
                    at / columns % 3 == 1 || at % columns % 4 == 2
                        ? 0
                        : at > 0 && random.Next(9) == 0 ? 1e22 : (random.NextDouble() * 20) - 5)]);
            EnergySet energies = builder.Build();
            Fixture exact = new(energies);
            Fixture inFloats = new(energies, floatsFrom: 1);
            foreach (Fixture fixture in (Fixture[])[exact, inFloats])
            {
                fixture.Problem.Positions[trial % 2].Kill(trial % 3 % 2);
                fixture.Problem.Compact(fixture.Budget);
            }

            Link full = exact.Problem.Links[0];
            Link floats = inFloats.Problem.Links[0];
            Assert.NotNull(floats.FloatTable);
            foreach ((Position fullEnd, Position floatEnd) in exact.Problem.Positions.Zip(inFloats.Problem.Positions))
            {
                double[] shift = [.. full.Other(fullEnd).Rotamers.Select(_ => 100 - (30 * random.NextDouble()))];
                double[] expected = new double[fullEnd.Count];
                double[] found = new double[fullEnd.Count];
                full.MinTowards(fullEnd, shift, expected);
                floats.MinTowards(floatEnd, shift, found);
                Assert.All(expected.Zip(found), pair => Assert.InRange(pair.Second, pair.First - 1e-3, pair.First + 1e-13));

                Array.Clear(expected);
                full.AddSlice(fullEnd, shift.Length - 1, expected);
                floats.FloatTable.CopyRaisedSlice(floatEnd == floats.First, shift.Length - 1, found);
                Assert.All(expected.Zip(found), pair => Assert.InRange(pair.Second, pair.First, pair.First + 1e-3));
            }

            floats.Materialise(inFloats.Linked.Tables);
            Assert.Equal(full.Table, floats.Table);
        }
    }
}
