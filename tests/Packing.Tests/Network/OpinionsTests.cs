using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Tests.Network;

/// <summary>The mean of the networks, against each network run by itself.</summary>
public sealed class OpinionsTests
{
    private const float Rounding = 1e-4f;

    private static readonly EnergyModel Model = EnergyModel.Shipped;

    [Fact]
    public void The_middle_round_asks_the_leading_network_alone()
    {
        Query[] queries = Leucines(stage: 1);

        Assert.Equal(Alone(Model.Main, queries), Together(queries));
    }

    [Fact]
    public void Refinement_takes_the_mean_move()
    {
        Query[] queries = [.. Leucines(EnergyModel.Rounds).Select(query => query with { Rotamers = query.Rotamers[..1] })];
        float[][][] mean = Mean(queries, Alone(Model.Main, queries)), together = Together(queries);

        Assert.NotEqual(Alone(Model.Main, queries)[0][0][0], together[0][0][0]);
        Assert.All(mean.Zip(together), site => Assert.Equal(site.First[0][..Marginal], site.Second[0][..Marginal], AreClose));
    }

    [Theory]
    [InlineData(Marginal)]
    [InlineData(Conditional)]
    public void The_last_round_takes_the_mean_among_likely_rotamers_and_keeps_their_level(int score)
    {
        Query[] queries = Leucines(LastRound);
        float[][][] leading = Alone(Model.Main, queries), together = Together(queries);
        var counts = new List<int>();

        for (int site = 0; site < queries.Length; site++)
        {
            float[] odds = [.. leading[site].Select(row => MathF.Exp(row[Marginal] - leading[site].Max(other => other[Marginal])))];
            ILookup<bool, int> rows = Enumerable.Range(0, odds.Length).ToLookup(row => odds[row] >= Opinions.LeastOdds);
            Query likely = queries[site] with { Rotamers = [.. rows[true].Select(row => queries[site].Rotamers[row])] };
            float[][] mean = Mean([likely], [[.. rows[true].Select(row => leading[site][row])]])[0];
            float[] offsets = [.. rows[true].Select((row, i) => together[site][row][score] - mean[i][score])];
            counts.Add(offsets.Length);

            Assert.All(offsets, offset => Assert.Equal(offsets[0], offset, Rounding));
            Assert.Equal(0, rows[true].Sum(row => odds[row] * (together[site][row][score] - leading[site][row][score])), Rounding);
            Assert.All(rows[false], row => Assert.Equal(leading[site][row], together[site][row]));
        }

        Assert.Contains(1, counts);
        Assert.Contains(counts, count => count > 1);
    }

    private static bool AreClose(float first, float second) => MathF.Abs(first - second) < Rounding;

    private static Query[] Leucines(int stage)
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);
        RotamerRounds.RunAll(structure, Model);
        SideChainCloud cloud = Refinement.CloudOf(structure, new int[structure.Sites.Length]);
        IEnumerable<Site> leucines = structure.Sites.Where(site => site.Kind.Name == "LEU");
        return [.. leucines.Select(site => new Query(site, site.Rotamers, stage, cloud))];
    }

    private static float[][][] Mean(Query[] queries, float[][][] leading)
    {
        float[][][][] each = [leading, .. Model.Others.Select(other => Alone(other, queries))];
        float[] MeanOf(int site, int row) => [.. Enumerable.Range(0, Outputs).Select(i => each.Average(one => one[site][row][i]))];
        return [.. queries.Select((query, site) => query.Rotamers.Select((_, row) => MeanOf(site, row)).ToArray())];
    }

    private static float[][][] Alone(NetworkWeights weights, Query[] queries) =>
        Read(queries, workspace => workspace.Network.Evaluate(weights, queries));

    private static float[][][] Together(Query[] queries) => Read(queries, workspace => Model.Rate(queries, workspace));

    /// <summary>The outputs by site and rotamer.</summary>
    private static float[][][] Read(Query[] queries, Func<Workspace, int> rate)
    {
        var network = new RotamerNetwork();
        Assert.Equal(queries.Length, rate(new Workspace(network)));
        float[] RowOf(int site, int row) => network.OutputsOf(network.FirstRowOf(site) + row).ToArray();
        return [.. queries.Select((query, site) => query.Rotamers.Select((_, row) => RowOf(site, row)).ToArray())];
    }
}
