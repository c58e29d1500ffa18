using System.Numerics.Tensors;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>Silences hidden units at random, so that a network cannot learn sites by heart (Srivastava and others, 2014).</summary>
internal sealed class Dropout(Recipe recipe) : IDropout
{
    private const float Silent = -1e4f;

    public Random Random { get; set; } = new(0);

    /// <summary>For use with every unit: scales what the units hand on to the mean that it had in the fit.</summary>
    public void Compensate(EnergyModel model) => Scale(model, kept => kept);

    /// <summary>For going on with a fit from weights that are meant for use with every unit.</summary>
    public void UndoCompensation(EnergyModel model) => Scale(model, kept => 1 / kept);

    public void SilenceContextUnits(Span<float> sums) => Silence(sums, recipe.ContextDropout);

    public void SilenceAtomUnits(Span<float> sums) => Silence(sums, recipe.AtomDropout);

    private void Scale(EnergyModel model, Func<float, float> factorByShareKept)
    {
        foreach (NetworkWeights weights in (NetworkWeights[])[model.Screening, model.Main])
        {
            NetworkLayout layout = weights.Layout;
            (Layer Layer, float Share)[] fed =
            [
                (layout.ContextToAtom, recipe.ContextDropout), (layout.ContextToState, recipe.ContextDropout),
                (layout.AtomOut, recipe.AtomDropout), (layout.AtomForce, recipe.AtomDropout),
            ];
            foreach ((Layer layer, float share) in fed)
            {
                Span<float> copies = weights.AllCopies(layer);
                TensorPrimitives.Multiply(copies, factorByShareKept(1 - share), copies);
            }
        }
    }

    // One draw for each silenced unit: the gaps between them follow a geometric distribution.
    private void Silence(Span<float> sums, float share)
    {
        if (share == 0)
        {
            return;
        }

        double logKept = Math.Log(1 - share);
        int Gap() => (int)(Math.Log(1 - Random.NextDouble()) / logKept);
        for (int unit = Gap(); unit < sums.Length; unit += 1 + Gap())
        {
            sums[unit] = Silent;
        }
    }
}
