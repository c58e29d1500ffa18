using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>The energy of the cysteines that the plan has paired.</summary>
internal static class Disulfides
{
    private const float Reward = 8;

    // Lenient, since refinement mends the bond's length.
    private const float LengthTolerance = 0.5f;

    public static void Match(Site[] sites)
    {
        var paired = sites.Where(site => site.Residue.BridgePartner is not null).ToDictionary(site => site.Residue);
        foreach (Site site in paired.Values)
        {
            site.Partner = paired.GetValueOrDefault(site.Residue.BridgePartner!);
        }
    }

    /// <summary>The pair energy of two partners.</summary>
    public static float Energy(ReadOnlySpan<Vec3> first, ReadOnlySpan<Vec3> second) =>
        MathF.Min(0, BridgeGeometry.Strain(first, second, LengthTolerance) - Reward);
}
