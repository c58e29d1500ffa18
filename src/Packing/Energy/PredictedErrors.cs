using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>Makes use of a B-factor column that holds each residue's predicted error in Å, as RoseTTAFold's relaxed models do.</summary>
/// <remarks>
/// Such a backbone was relaxed around its side chains, right or wrong. Its geometry is as clean as a crystal's, so the networks
/// would read those side chains off it, and believe them. They are told instead that it is rough. The side chains themselves
/// then add nothing, and are left out.
/// </remarks>
internal static class PredictedErrors
{
    // Roughness = this × √(error in Å), up to the most that the distorted backbones of the fit have.
    private const float RoughnessAtOneAngstrom = 2.8f;
    private const float LargestRoughness = 4;

    // AlphaFold's models may carry errors too, as at CASP, and have side chains worth following. Amber, which relaxes them, leaves
    // longer bonds: N–CA plus CA–C averages 2.990 Å or more in the models for fitting, and at most 2.986 Å in RoseTTAFold's.
    private const float LongestBondsAtAlpha = 2.988f;

    public static bool CallForDoubt(Site[] sites) =>
        sites.Select(site => site.Input).OfType<InputSideChain>().ToArray() is [_, ..] inputs
        && new BFactorColumn(inputs).HoldsErrors
        && sites.Average(site => site.N.DistanceTo(site.CA) + site.C.DistanceTo(site.CA)) < LongestBondsAtAlpha;

    public static void Heed(Site site)
    {
        site.Input = null;
        if (site.Kind.ChiCount > 0)
        {
            float error = float.MaxNumber(site.Residue.Source.BFactorOf("CA"), 0);
            site.Context = BackboneContext.Of(site, MathF.Min(RoughnessAtOneAngstrom * MathF.Sqrt(error), LargestRoughness));
        }
    }
}
