using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Energy;
using SidechainLR.Solver;
using SidechainLR.Stages.Targets;

namespace SidechainLR.Stages.Tests.Targets;

public sealed class KeyTests
{
    private static readonly Fingerprint Structure = new(InputFormat.Structure, 1, "content", SequenceHash: null);

    private static readonly AnswerSettings[] Distinct =
    [
        new(new SolverOptions(), new PackingOptions()),
        new(new SolverOptions { Tolerance = 1e-3 }, new PackingOptions()),
        new(new SolverOptions { Top = 5 }, new PackingOptions()),
        new(new SolverOptions { Window = 0.1 }, new PackingOptions()),
        new(new SolverOptions { Margins = true }, new PackingOptions()),
        new(new SolverOptions { Method = SolverMethod.Subgradient }, new PackingOptions()),
        new(new SolverOptions { Method = SolverMethod.Subgradient, Patience = 3, InitialStep = 1, StepFloor = 0.1 }, new PackingOptions()),
        new(new SolverOptions(), new PackingOptions { HoldConserved = true }),
        new(new SolverOptions(), new PackingOptions { Disulfides = false }),
        new(new SolverOptions(), new PackingOptions { Movable = "A:1" }),
        new(new SolverOptions(), new PackingOptions { Fixed = "A:1" }),
        new(new SolverOptions(), new PackingOptions { Mutations = ["A:1:TRP"] }),
        new(new SolverOptions(), new PackingOptions { AltLoc = "B" }),
    ];

    [Fact]
    public void All_that_can_change_an_answer_changes_its_key()
    {
        string[] keys =
        [
            .. Distinct.Select(Structure.KeyUnder),
            (Structure with { ContentHash = "other" }).KeyUnder(Distinct[0]),
            (Structure with { SequenceHash = "other" }).KeyUnder(Distinct[0]),
            (Structure with { Format = InputFormat.Uai }).KeyUnder(Distinct[0]),
            (Structure with { Format = InputFormat.Lg }).KeyUnder(Distinct[0]),
        ];

        Assert.Distinct(keys);
    }

    [Fact]
    public void Nothing_else_does()
    {
        var other = new SolverOptions { Threads = 8, TimeLimit = TimeSpan.FromHours(1), Patience = 3 };
        Fingerprint energies = Structure with { Format = InputFormat.Cfn };

        var settings = new AnswerSettings(other, new PackingOptions { HoldConserved = true });

        Assert.Equal(energies.KeyUnder(Distinct[0]), energies.KeyUnder(settings));
    }

    [Fact]
    public void A_structures_key_names_the_energy_model()
    {
        Assert.Contains(EnergyModel.Revision, Distinct[0].KeyFor(InputFormat.Structure));
        Assert.DoesNotContain(EnergyModel.Revision, Distinct[0].KeyFor(InputFormat.Cfn));
    }

    // A stored answer is found by these very bytes, so a renamed member would have every store solved again.
    [Fact]
    public void Keys_are_spelled_as_released()
    {
        const string Solver = """1 {"method":"adjust","tolerance":1E-06,"top":5,"window":0.5,"margins":true}""";
        var settings = new AnswerSettings(
            new SolverOptions { Top = 5, Window = 0.5, Margins = true }, new PackingOptions { Movable = "A:1", Mutations = ["A:2:W"] });

        Assert.Equal($"{Solver} ", settings.KeyFor(InputFormat.Cfn));
        Assert.Equal(
            $"{Solver} model={EnergyModel.Revision};hold=;movable=A:1;fixed=;mutate=A:2:TRP;disulfides=on;altloc=",
            settings.KeyFor(InputFormat.Structure));
    }

    [Fact]
    public void Stored_settings_give_back_the_same_key() => Assert.All(Distinct, settings =>
    {
        var stored = AnswerSettings.FromJson(settings.ToJson(InputFormat.Structure));
        Assert.Equal(Structure.KeyUnder(settings), Structure.KeyUnder(stored));
    });

    [Fact]
    public void A_targets_shard_depends_on_its_path_below_PATH_alone()
    {
        static int ShardOf(string root, int number)
        {
            var target = new Target($"{root}{number}/model.pdb", root.Length, number, IsNamed: false);
            return Enumerable.Range(0, 4).Single(index => new Shard(index, 4).Holds(target));
        }

        int[] shards = [.. Enumerable.Range(0, 1000).Select(number => ShardOf("/data/", number))];

        Assert.Equal(shards, Enumerable.Range(0, 1000).Select(number => ShardOf("/mnt/elsewhere/", number)));
        Assert.All(Enumerable.Range(0, 4), index => Assert.InRange(shards.Count(shard => shard == index), 200, 300));

        // Nodes that run different releases must agree.
        Assert.Equal("112321023103", string.Concat(shards[..12]));
    }
}
