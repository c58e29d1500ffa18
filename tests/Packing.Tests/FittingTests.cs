using SidechainLR.Fit;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Tests;

public sealed class FittingTests
{
    [Fact]
    public void The_fitting_gradient_matches_finite_differences_in_every_layer()
    {
        PreparedStructure structure = Packed.Prepare(Packed.Peptide);
        Site site = Array.Find(structure.Sites, site => site.Kind.Name == "ARG")!;
        SideChainCloud cloud = Refinement.CloudOf(structure, new int[structure.Sites.Length]);
        (float[] weights, float[] gradient, float[] mix) = ([.. EnergyModel.Shipped.Networks[1]], new float[Length], [0.5f, -0.8f, 0.3f, 0.9f, -0.4f, 0.2f, 0.7f, -1, 0.6f]);
        var network = new RotamerNetwork();
        float Loss()
        {
            network.Evaluate(weights, site, site.Rotamers, cloud);
            return network.OutputsOf(1).ToArray().Zip(mix, (output, factor) => output * factor).Sum();
        }

        Loss();
        var backward = new Backpropagation(network, weights, gradient);
        backward.AddRotamer(site, 1, mix);
        backward.AddContext(site);

        foreach (Layer layer in (Layer[])[Radial, AtomIn, AtomBias, AtomOut, AtomForce, ContextIn, ContextOut, Shape, Mix, MixBias, Head])
        {
            int steepest = Enumerable.Range(layer.Offset, layer.End - layer.Offset).MaxBy(i => MathF.Abs(gradient[i]));
            weights[steepest] += 1e-3f;
            float above = Loss();
            weights[steepest] -= 2e-3f;
            float below = Loss();
            weights[steepest] += 1e-3f;

            Assert.InRange((above - below) / 2e-3f / gradient[steepest], 0.95, 1.05);
        }
    }

    [Fact]
    public void Fitting_twice_gives_the_same_weights_and_learns_the_structure()
    {
        string path = Path.Combine(TestData.Repository, "examples", "1tii_chain_d.cif");
        (byte[] Weights, double Likeness) Fit()
        {
            Protein[] proteins = [new(path, isLeftOut: false), .. Enumerable.Range(0, 5).Select(seed => new Protein(path, isLeftOut: false, new Random(seed)))];
            return (new Fitter(proteins, TextWriter.Null).Fit().Save(), Likeness(proteins[0]));
        }

        static double Likeness(Protein protein) => protein.Examples.OfType<Example>().Average(example => example.Likeness(example.Site.Rotamers[0].Shape));

        (byte[] weights, double likeness) = Fit();

        Assert.Equal(weights, Fit().Weights);
        Assert.True(likeness > Likeness(new Protein(path, isLeftOut: false)) + 0.1);
    }
}
