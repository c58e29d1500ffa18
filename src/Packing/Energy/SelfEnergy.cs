using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>A rotamer's own energy, from the last round's scores.</summary>
internal static class SelfEnergy
{
    /// <summary>The weight of the conditional score, and so of the pair potential that was fitted with it.</summary>
    public const float ConditionalShare = 0.1f;

    // With the conditional score's share these sum to 1, so that a difference of 1 stays about a factor of e.
    private const float ConsensusShare = 0.8f;
    private const float MarginalShare = 1 - ConditionalShare - ConsensusShare;

    private const float LeastConsensus = 1e-3f;

    // Agreement in χ1 counts a quarter, in χ1 and χ2 another, and close agreement in every χ the rest.
    private const float RoughShare = 0.25f;
    private const float CloseShare = 1 - (2 * RoughShare);
    private const float Roughly = 40 * Angles.Degree;
    private const float Closely = 20 * Angles.Degree;

    /// <summary>
    /// The consensus of a shape is the share of the site's probability that agrees with it. It favours a rotamer that
    /// has likely relatives, which is right in χ1 more often than a lone one of the same probability.
    /// </summary>
    public static float Of(Site site, in Rotamer rotamer, float conditional)
    {
        AminoAcid kind = site.Kind;
        float consensus = LeastConsensus;
        foreach (ref readonly Rotamer other in site.Rotamers.AsSpan())
        {
            int roughly = kind.AgreeingChis(rotamer.Shape, other.Shape, Roughly);
            bool isClose = roughly == kind.ChiCount && kind.AgreeingChis(rotamer.Shape, other.Shape, Closely) == kind.ChiCount;
            int agreements = (roughly >= 1 ? 1 : 0) + (roughly >= Math.Min(2, kind.ChiCount) ? 1 : 0);
            consensus += other.Probability * ((agreements * RoughShare) + (isClose ? CloseShare : 0));
        }

        return -(ConditionalShare * conditional) - (MarginalShare * rotamer.Score) - (ConsensusShare * (float)Math.Log(consensus));
    }
}
