using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Fit;

/// <summary>Where a fit starts.</summary>
internal static class StartingWeights
{
    /// <summary>Of the score so far, the obstacles and the metals.</summary>
    private static readonly float[] DirectWeights = [0.8f, 0.4f, 0.6f];

    /// <summary>A network that keeps the scores that it is given, and has random features to learn from.</summary>
    public static void Fill(NetworkWeights weights, Random random)
    {
        NetworkLayout layout = weights.Layout;
        float Uniform(float size) => size * ((2 * random.NextSingle()) - 1);

        // Each channel is a shell at some distance, with a response to each element that all types of it share.
        for (int channel = 0; channel < Channels; channel++)
        {
            float centre = 1.8f + (0.5f * (channel % 8));
            Dictionary<char, float> response =
                "CHMNOS".ToDictionary(element => element, element => (element == 'H' ? 0 : 0.3f) + Uniform(0.7f));
            for (int type = 0; type < layout.Radial.Copies; type++)
            {
                float height = (response[ElementOf((AtomType)type)] + Uniform(0.1f)) * MathF.Min(1, 7 / (centre * centre));
                for (int knot = 0; knot < Knots - 1; knot++)
                {
                    float offset = FirstKnot + (knot / KnotsPerAngstrom) - centre;
                    weights[layout.Radial, type][(knot * Channels) + channel] = height * MathF.Max(0, 1 - (offset * offset));
                }
            }
        }

        // The copies of a layer start alike, so that rare types begin where common ones do.
        (Layer Layer, float Gain)[] gains =
        [
            (layout.AtomIn, 2), (layout.AtomOut, 0.6f), (layout.ContextIn, 2), (layout.ContextToAtom, 0.5f), (layout.ContextToState, 0.8f),
            (layout.Shape, 1.1f), (layout.Evidence, 1),
            .. layout.Blocks.SelectMany(block => new[] { (block.In, 2f), (block.Out, 0.6f) }),
        ];
        foreach ((Layer layer, float gain) in gains)
        {
            foreach (ref float weight in weights[layer])
            {
                weight = Uniform(gain / MathF.Sqrt(layer.Rows));
            }

            for (int copy = 1; copy < layer.Copies; copy++)
            {
                weights[layer].CopyTo(weights[layer, copy]);
            }
        }

        for (int stage = 0; stage < Stages; stage++)
        {
            DirectWeights.CopyTo(weights[layout.Direct, stage]);
        }
    }

    /// <summary>The weights of an earlier fit, in the precision of their file, and less one block of the large network.</summary>
    public static void TakeOver(EnergyModel earlier, EnergyModel model, int? droppedBlock)
    {
        NetworkLayout layout = earlier.Main.Layout;
        Range dropped = droppedBlock is { } block ? layout.Blocks[block].In.Offset..layout.Blocks[block].Out.End : ^0..;
        Span<float> main = earlier.Main.Values.Span;
        CopyRounded([.. main[..dropped.Start], .. main[dropped.End..]], model.Main.Values.Span);
        CopyRounded(earlier.Screening.Values.Span, model.Screening.Values.Span);
        CopyRounded(earlier.Pairs.Span, model.Pairs.Span);
    }

    private static void CopyRounded(ReadOnlySpan<float> from, Span<float> to)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(from.Length, to.Length);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = (float)(Half)from[i];
        }
    }

    private static char ElementOf(AtomType type) => type switch
    {
        >= (AtomType)SoftMetal => 'M',
        >= AtomType.Beta or < AtomType.CarboxylO => 'C',
        >= AtomType.BackboneN => "NHCCO"[(type - AtomType.BackboneN) % AtomTypes.BackboneCount],
        >= AtomType.AmideH => 'H',
        >= AtomType.ThioetherS => 'S',
        >= AtomType.AmideN => 'N',
        _ => 'O',
    };
}
