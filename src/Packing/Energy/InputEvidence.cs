using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>Brings the input's side chains into the rounds, once the first round has formed its own opinion.</summary>
internal static class InputEvidence
{
    private const float SameWell = 40 * Angles.Degree;
    private const float SameRotamer = 20 * Angles.Degree;

    /// <summary>ln p of an input rotamer that the first round did not keep: about where that round stops keeping them.</summary>
    private const float AddedScore = -6;

    /// <summary>About so many residues are looked at to tell a prediction or a template.</summary>
    private const int Sampled = 50;

    /// <summary>Whether most of the residues to be packed have side chains, which are a predictor's or a template's.</summary>
    public static bool IsPromising(PlannedResidue[] residues)
    {
        PlannedResidue[] packed = Array.FindAll(residues, residue => residue is { Role: ResidueRole.Packed, Original.ChiCount: > 0 });
        PlannedResidue[] sample = [.. packed.Where((_, index) => index % (1 + (packed.Length / Sampled)) == 0)];
        InputSideChain[] inputs = [.. sample.Select(InputSideChain.Of).OfType<InputSideChain>()];
        bool isTemplate = Array.Exists(residues, residue => residue is { IsMutated: true, IsNamedByMutation: false });
        return 2 * inputs.Length > sample.Length && (isTemplate || new BFactorColumn(inputs).IsPredictors);
    }

    /// <summary>Does nothing unless a site has an <see cref="Site.Input"/>.</summary>
    public static void Admit(Site[] sites)
    {
        if (!Array.Exists(sites, site => site.Input is not null))
        {
            return;
        }

        foreach (Site site in sites)
        {
            if (site.Input is { } input && input.Kind == site.Kind)
            {
                site.Input = input with { Support = SupportFor(site, input.Shape) };
            }
        }

        var signs = new TrustSigns(sites);
        foreach (Site site in sites.Where(site => site is { Kind.ChiCount: > 0, HeldAtoms: null }))
        {
            site.TrustSigns = signs.Of(site);
            if (site.Input is { } input && input.Kind == site.Kind)
            {
                Offer(site, input.Shape);
            }
        }
    }

    private static (float FirstChi, float AllChis) SupportFor(Site site, in Conformation shape)
    {
        (float FirstChi, float AllChis) support = default;
        foreach (ref readonly Rotamer rotamer in site.Rotamers.AsSpan())
        {
            int agreeing = site.Kind.AgreeingChis(rotamer.Shape, shape, SameWell);
            support.FirstChi += agreeing > 0 ? rotamer.Probability : 0;
            support.AllChis += agreeing == site.Kind.ChiCount ? rotamer.Probability : 0;
        }

        return support;
    }

    /// <summary>Makes the input's χ angles a candidate, unless one is close to them already.</summary>
    private static void Offer(Site site, Conformation input)
    {
        AminoAcid kind = site.Kind;
        if (!Array.Exists(site.Rotamers, rotamer => kind.AgreeingChis(rotamer.Shape, input, SameRotamer) == kind.ChiCount))
        {
            ((Span<float>)input)[Conformation.MaxChis..].Clear();
            site.Rotamers = [.. site.Rotamers, RotamerLibrary.Rate(kind, site.Rotamers, input) with { Score = AddedScore }];
        }
    }
}
