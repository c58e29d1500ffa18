using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Fit;

/// <summary>Where the first round's fit starts: a network that changes nothing, with random features that are ready to.</summary>
internal static class StartingWeights
{
    public static void Fill(float[] weights, Random random)
    {
        float Uniform(float size) => size * ((2 * random.NextSingle()) - 1);

        // Each channel is a shell at some distance, with a response to each element that all types of it share.
        for (int channel = 0; channel < Channels; channel++)
        {
            float centre = 1.8f + (0.6f * (channel % 8));
            Dictionary<char, float> response = "CHNOS".ToDictionary(element => element, element => (element == 'H' ? 0 : 0.3f) + Uniform(0.7f));
            for (int type = 0; type < AtomTypes.Count; type++)
            {
                float height = (response[ElementOf((AtomType)type)] + Uniform(0.1f)) * MathF.Min(1, 7 / (centre * centre));
                for (int knot = 0; knot < Knots - 1; knot++)
                {
                    float offset = FirstKnot + (knot / KnotsPerAngstrom) - centre;
                    Radial.Of(weights, type)[(knot * Channels) + channel] = height * MathF.Max(0, 1 - (offset * offset));
                }
            }
        }

        // The copies of a layer start alike, so that rare types begin where common ones do.
        foreach ((Layer layer, float size) in
            (ReadOnlySpan<(Layer, float)>)[(AtomIn, 0.3f), (AtomOut, 0.1f), (ContextIn, 0.2f), (ContextOut, 0.1f), (Shape, 0.2f), (Mix, 0.25f)])
        {
            foreach (ref float weight in layer.Of(weights))
            {
                weight = Uniform(size);
            }

            for (int copy = 1; copy < layer.Copies; copy++)
            {
                layer.Of(weights).CopyTo(layer.Of(weights, copy));
            }
        }
    }

    private static char ElementOf(AtomType type) => type switch
    {
        >= AtomType.Beta or < AtomType.CarboxylO => 'C',
        >= AtomType.BackboneN => "NHCCO"[(type - AtomType.BackboneN) % AtomTypes.BackboneCount],
        >= AtomType.AmideH => 'H',
        >= AtomType.ThioetherS => 'S',
        >= AtomType.AmideN => 'N',
        _ => 'O',
    };
}
