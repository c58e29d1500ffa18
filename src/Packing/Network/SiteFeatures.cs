using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Network;

/// <summary>Where each part lies in what the network is told of a site as a whole.</summary>
internal static class SiteFeatures
{
    /// <summary>What CB senses. It comes first, so that the fit can follow it back alone.</summary>
    public const int Sensed = 0;
    public const int Backbone = Sensed + NetworkLayout.AtomFeatures;
    public const int Stage = Backbone + BackboneContext.Length;
    public const int Trust = Stage + NetworkLayout.Stages;
    public const int Length = 256;

    /// <summary>Fills in all but what CB senses.</summary>
    public static void Describe(Site site, int stage, Span<float> features)
    {
        features[Stage..].Clear();
        site.Context.CopyTo(features[Backbone..]);
        features[Stage + stage] = 1;
        site.TrustSigns.CopyTo(features[Trust..]);
    }
}
