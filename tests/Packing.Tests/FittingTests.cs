using SidechainLR.Fit;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Network;

namespace SidechainLR.Packing.Tests;

public sealed class FittingTests : IDisposable
{
    private static readonly string Toxin = Path.Combine(TestData.Repository, "examples", "1tii_chain_d.cif");

    private readonly string _folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(_folder, recursive: true);

    [Fact]
    public void The_fitting_gradient_matches_finite_differences_in_every_layer()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Protease);
        structure.UseInput();
        RotamerRounds.RunAll(structure, EnergyModel.Shipped);
        SideChainCloud cloud = Refinement.CloudOf(structure, new int[structure.Sites.Length]);
        Query[] queries =
            [.. structure.Sites.Where(site => site.Kind.Name == "ARG").Take(2).Select(site => new Query(site, site.Rotamers, 1, cloud))];
        EnergyModel model = EnergyModel.Load(EnergyModel.Shipped.Save());
        foreach (Block block in NetworkLayout.Main.Blocks)
        {
            // Units that are clearly on or off, so that every layer has a gradient and no step crosses a kink.
            Span<float> biases = model.Main[block.Bias, queries[0].Site.Kind.Index];
            for (int unit = 0; unit < biases.Length; unit++)
            {
                biases[unit] = unit % 4 == 0 ? 3 : -30;
            }
        }

        var optimiser = new Optimiser(model, new ParallelOptions());
        optimiser.Refresh();
        float[] mix = [0.5f, -0.8f, 0.3f, 0.9f, -0.4f, 0.2f, 0.7f, 1, 0.6f];
        var network = new RotamerNetwork(isForFitting: true);
        float Loss()
        {
            network.Evaluate(model.Main, queries);
            return network.OutputsOf(network.FirstRowOf(1)).ToArray().Zip(mix, (output, factor) => output * factor).Sum();
        }

        Loss();
        var gradient = new NetworkWeights(NetworkLayout.Main);
        var backward = new Backpropagation(network, optimiser.Transposed.Main, gradient);
        backward.Add(1, network.FirstRowOf(1), [.. mix, .. new float[NetworkLayout.Outputs - mix.Length]]);
        backward.Run();

        float Slope(int index, float step)
        {
            Span<float> weights = model.Main.Values.Span;
            float weight = weights[index];
            weights[index] = weight + step;
            float above = Loss();
            weights[index] = weight - step;
            float below = Loss();
            weights[index] = weight;
            return (above - below) / (2 * step);
        }

        // A long step may cross a rectifier's kink, and a short one drowns in rounding. A wrong gradient matches none.
        float[] steps = [1e-3f, 2.5e-4f, 6e-5f];
        foreach (Layer layer in NetworkLayout.Main.Layers)
        {
            int steepest = Enumerable.Range(layer.Offset, layer.End - layer.Offset).MaxBy(i => MathF.Abs(gradient.Values.Span[i]));
            float[] ratios = Array.ConvertAll(steps, step => Slope(steepest, step) / gradient.Values.Span[steepest]);

            Assert.Contains(ratios, ratio => ratio is > 0.97f and < 1.03f);
        }
    }

    [Fact]
    public void A_fit_learns_and_gives_the_same_weights_on_other_threads_and_after_a_stop()
    {
        Recipe leading = Recipe.Shipped[0][0] with { Epochs = 6 };
        Recipe[][] recipes = [[leading], .. Recipe.Shipped[1..].Select(series => Array.ConvertAll(series, fit => fit with { Epochs = 2 }))];
        Directory.CreateDirectory(Path.Combine(_folder, "train"));
        File.Copy(Toxin, Path.Combine(_folder, "train", "toxin.cif"));
        (string straight, string stopped) = (Path.Combine(_folder, "straight"), Path.Combine(_folder, "stopped"));
        var log = new StringWriter();
        var run = new FitRun(_folder, threads: 2, log);
        void Stop() => run.Fit(stopped, recipes, new CancellationToken(canceled: true));

        new FitRun(_folder, threads: 1, TextWriter.Null).Fit(straight, recipes);
        for (int epoch = 0; epoch <= leading.Epochs; epoch++)
        {
            Assert.Throws<OperationCanceledException>(Stop);
        }

        Recipe[][] changed = [[leading], [recipes[1][0] with { AtomDropout = 0 }]];
        IOException refusal = Assert.Throws<IOException>(() => run.Fit(stopped, changed));
        run.Fit(stopped, recipes);

        Assert.Contains("other data or settings", refusal.Message);
        Assert.Contains($"fit 2 of 5{Environment.NewLine}resuming after epoch 1", log.ToString());
        Assert.Equal(File.ReadAllBytes(straight), File.ReadAllBytes(stopped));
        Assert.Empty(Directory.GetFiles(_folder, "*.checkpoint"));
        EnergyModel unfitted = new Fitter(leading, new ParallelOptions()).Model;
        Assert.True(Likeness(EnergyModel.Load(File.ReadAllBytes(straight))) > Likeness(unfitted) + 0.03);
    }

    [Fact]
    public void Compensating_for_dropout_scales_by_the_share_of_units_that_stay()
    {
        var dropout = new Dropout(Recipe.Shipped[0][0]);
        float[] atomSums = new float[100_000];
        float[] contextSums = new float[atomSums.Length];
        var model = new EnergyModel(NetworkLayout.Main);
        NetworkWeights weights = model.Main;
        weights.Values.Span.Fill(1);
        static float Kept(float[] sums) => (float)sums.Count(sum => sum == 0) / sums.Length;

        dropout.SilenceAtomUnits(atomSums);
        dropout.SilenceContextUnits(contextSums);
        dropout.Compensate(model);

        Assert.InRange(Kept(atomSums), 0.5f, 0.99f);
        Assert.Equal(Kept(atomSums), weights[weights.Layout.AtomOut, weights.Layout.AtomOut.Copies - 1][^1], 0.005f);
        Assert.Equal(Kept(contextSums), weights[weights.Layout.ContextToState][0], 0.005f);

        dropout.UndoCompensation(model);

        Assert.All(weights.Values.Span.ToArray().Distinct(), weight => Assert.Equal(1, weight, 1e-6f));
    }

    [Fact]
    public void A_sequel_starts_with_every_layer_but_those_of_the_dropped_block()
    {
        var earlier = new EnergyModel(NetworkLayout.Main.WithAnotherBlock());
        var sequel = new EnergyModel(NetworkLayout.Main);
        NetworkLayout layout = earlier.Main.Layout;
        Block dropped = layout.Blocks[1];
        foreach ((int index, Layer layer) in layout.Layers.Index())
        {
            earlier.Main.AllCopies(layer).Fill(index + 1);
        }

        StartingWeights.TakeOver(earlier, sequel, droppedBlock: 1);

        Assert.Equal(
            layout.Layers.Except([dropped.In, dropped.Bias, dropped.Out]).Select(layer => earlier.Main[layer][0]),
            NetworkLayout.Main.Layers.Select(layer => Assert.Single(sequel.Main.AllCopies(layer).ToArray().Distinct())));
    }

    [Fact]
    public void Orthogonalising_evens_out_the_singular_values()
    {
        // The singular values of a diagonal matrix are its entries.
        const int Rows = 16;
        const int Columns = 32;
        float[] matrix = new float[Rows * Columns];
        for (int i = 0; i < Rows; i++)
        {
            matrix[(i * Columns) + i] = i + 1;
        }

        new Matrices().Orthogonalise(matrix, Rows);

        Assert.All(matrix.Index(), entry => Assert.Equal(entry.Index / Columns == entry.Index % Columns ? 0.95f : 0, entry.Item, 0.3f));
    }

    [Fact]
    public void A_chain_is_threaded_with_its_copy_and_with_a_homologue_but_not_with_a_stranger()
    {
        CrystalChain[] protease = [.. Relatives.ChainsOf(Path.Combine(TestData.Repository, "examples", "hiv2_protease.pdb"))];
        CrystalChain toxin = Relatives.ChainsOf(Toxin).Single();
        CrystalChain shorter = new("shorter", toxin.Letters[5..], toxin.Ids[5..], toxin.Alphas[5..], toxin.Residues[5..]);
        CrystalChain unfolded = toxin with { Path = "unfolded", Alphas = [.. toxin.Alphas.Select((_, i) => new Vec3(3.8f * i, 0, 0))] };

        (Source[] copies, Source[][] homologues) = Relatives.Find([.. protease, toxin, shorter, unfolded]);

        Assert.Same(protease[0].Residues[7], Assert.Single(copies).Truth![protease[1].Ids[7]]);
        Assert.Equal([Toxin, "shorter"], homologues.Select(targets => Assert.Single(targets).Path));
        Assert.Equal(shorter.Ids, homologues[0][0].Truth!.Keys);
    }

    private static double Likeness(EnergyModel model)
    {
        var protein = new Protein(new Sample(new Source(Toxin)));
        RotamerRounds.RunAll(protein.Structure, model);
        return protein.Structure.Sites.Where(site => protein.Natives[site.Index] is not null)
            .Average(site => Protein.Likeness(site.Kind, site.Rotamers[0].Shape, protein.Natives[site.Index]!.Value));
    }
}
