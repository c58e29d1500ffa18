using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;
using SidechainLR.Solver.Triangles;
using static SidechainLR.Solver.Tests.RandomProblems;
using static SidechainLR.Solver.Tests.Triangles.TriangleProblems;

namespace SidechainLR.Solver.Tests.Triangles;

/// <summary>The bounds of the triangles by themselves, against enumeration. No search can make up for a fault here.</summary>
public class TriangleBoundTests
{
    private const int Seeds = 150;
    private const double Rounding = 1e-10;

    [Theory]
    [InlineData(Flavour.Plain)]
    [InlineData(Flavour.Ties)]
    [InlineData(Flavour.Forbidden)]
    [InlineData(Flavour.MixedScales)]
    public void Every_round_bounds_the_optimum_and_each_rotamer_and_most_close_what_pairs_leave_open(Flavour flavour)
    {
        int open = 0;
        int closed = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var trial = new Trial(flavour, seed, moreGroups: 1);
            for (int round = 0; round < 12; round++)
            {
                trial.Triangles.Round(trial.Optimum);
                Assert.False(trial.Exceeds(trial.Triangles.Bound, trial.Triangles.BoundWith), $"seed {seed}, round {round}");
                Assert.True(trial.Triangles.Fix(trial.Optimum + 1.5));
            }

            bool wasOpen = trial.Optimum - trial.PairwiseBound > 0.1;
            open += wasOpen ? 1 : 0;
            closed += wasOpen && trial.Optimum - trial.Triangles.Bound < 0.01 ? 1 : 0;
        }

        Assert.InRange(open, Seeds / 5, Seeds);
        Assert.InRange(closed, 2 * open / 3, open);
    }

    [Fact]
    public void The_pass_gives_true_bounds_whatever_the_multipliers()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var trial = new Trial(seed % 2 == 0 ? Flavour.Plain : Flavour.Forbidden, seed, moreGroups: 0);
            trial.Disturb(new Random(seed));
            RotamerPass pass = trial.Pass();

            Assert.False(trial.Exceeds(pass.Bound, pass.BoundWith), $"seed {seed}");
        }
    }

    // The check above can fail: it does when the links keep their t but the triangles' own terms are left out.
    [Fact]
    public void Without_the_triangles_own_terms_the_bounds_are_false()
    {
        int caught = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            var trial = new Trial(Flavour.Plain, seed, moreGroups: 0);
            trial.Disturb(new Random(seed));
            RotamerPass pass = trial.Pass();
            double dropped = trial.Triangles.Terms.LeastSum(trial.Fixture.Budget);
            caught += trial.Exceeds(pass.Bound - dropped, (position, v) => pass.BoundWith(position, v) - dropped) ? 1 : 0;
        }

        Assert.InRange(caught, Seeds / 5, Seeds);
    }

    [Fact]
    public void Minima_of_a_link_with_its_triangles_are_those_of_a_plain_loop()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            var trial = new Trial(Flavour.Plain, seed, moreGroups: 0);
            trial.Disturb(new Random(seed));
            TriangleTerms terms = trial.Triangles.Terms;
            foreach ((int index, Link link) in trial.Fixture.Problem.Links.Index())
            {
                CheckMinima(link, index, terms);
            }
        }
    }

    private static void CheckMinima(Link link, int index, TriangleTerms terms)
    {
        Position earlier = link.EarlierEnd;
        Position later = link.Other(earlier);
        Grouping rows = terms.Groupings[earlier.Order];
        Grouping columns = terms.Groupings[later.Order];
        double[] sum = new double[rows.Padded * columns.Padded];
        terms.AddSum(index, sum);
        var entries = (
            from a in Enumerable.Range(0, earlier.Count)
            from b in Enumerable.Range(0, later.Count)
            let at = (rows.GroupOf[a] * columns.Padded) + columns.GroupOf[b]
            let energy = earlier == link.First ? link[a, b] : link[b, a]
            select (A: a, B: b, At: at, C: energy + sum[at] - link.Shift(earlier)[a] - link.Shift(later)[b])).ToList();
        double[] byRow = new double[earlier.Count];
        double[] byColumn = new double[later.Count];
        double[] byGroups = new double[sum.Length];
        using (var grouped = new GroupedLink(link, index, terms))
        {
            grouped.MinTowards(earlier, byRow);
            grouped.MinTowards(later, byColumn);
            grouped.MinByGroups(byGroups);
        }

        Assert.All(entries.GroupBy(entry => entry.A), row => Check(row.Min(e => e.C) + link.Shift(earlier)[row.Key], byRow[row.Key]));
        Assert.All(entries.GroupBy(entry => entry.B), row => Check(row.Min(e => e.C) + link.Shift(later)[row.Key], byColumn[row.Key]));
        Assert.All(entries.GroupBy(entry => entry.At), block => Check(block.Min(e => e.C), byGroups[block.Key]));

        static void Check(double exact, double found) => Assert.InRange(found, exact - 1e-5, exact + 1e-12);
    }

    /// <summary>A capped problem after its pairwise sweeps, with the least energy of each rotamer by enumeration.</summary>
    private sealed class Trial
    {
        private readonly Dictionary<(int Id, int Rotamer), double> _leastWith = [];

        public Trial(Flavour flavour, int seed, int moreGroups)
        {
            Thresholds thresholds = Forced(seed) with { FirstGroups = 2 + (seed % 3), MoreGroups = moreGroups };
            Fixture = new Fixture(Frustrated(flavour, seed), floatsFrom: seed % 4 < 2 ? 1 : int.MaxValue, thresholds);
            Subproblem problem = Fixture.Problem;
            foreach (int[] choice in Assignments([.. problem.Positions.Select(position => position.Count)]))
            {
                double energy = problem.EnergyOf(choice);
                foreach ((int Id, int Rotamer) key in choice.Index())
                {
                    _leastWith[key] = Math.Min(energy, _leastWith.GetValueOrDefault(key, double.PositiveInfinity));
                }
            }

            Optimum = _leastWith.Values.Min();
            PairwiseBound = MultiplierAdjustment.Sweep(problem, 30, double.PositiveInfinity, Fixture.Budget);
            problem.Positions.ForEach(position => position.Choice = -1);
            Triangles = new TriangleRelaxation(problem, Optimum - PairwiseBound, Fixture.Context);
        }

        public Fixture Fixture { get; }

        public TriangleRelaxation Triangles { get; }

        public double Optimum { get; }

        public double PairwiseBound { get; }

        public RotamerPass Pass() => new(Fixture.Problem, Triangles.Terms, Fixture.Context.Noise, Fixture.Budget);

        /// <summary>After two rounds, changes every multiplier at random. Most t rise, so that the own terms turn negative.</summary>
        public void Disturb(Random random)
        {
            Triangles.Round(Optimum);
            Triangles.Round(Optimum);
            foreach (GroupTable side in Triangles.Terms.Triangles.SelectMany(next => (GroupTable[])[next.IJ, next.IK, next.JK]))
            {
                foreach (ref float multiplier in side.Values)
                {
                    multiplier += (float)((random.NextDouble() - 0.2) / Triangles.Terms.Unit);
                }
            }

            foreach (Link link in Fixture.Problem.Links)
            {
                foreach (ref double shift in link.Shift(random.Next(2) == 0 ? link.First : link.Second))
                {
                    shift += 0.3 * (random.NextDouble() - 0.5);
                }
            }
        }

        /// <summary>Whether a bound is above the truth. Once rotamers are fixed, that is known only up to their cutoff.</summary>
        public bool Exceeds(double bound, Func<Position, int, double> boundWith) => !(bound <= Optimum + Rounding) || (
            from position in Fixture.Problem.Positions
            from v in Enumerable.Range(0, position.Count)
            select Math.Min(boundWith(position, v), Optimum + 1.5) <= _leastWith[(position.Id, position.Rotamers[v])] + Rounding)
            .Contains(false);
    }
}
