using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Energy;

/// <summary>
/// Takes each site from its library rotamers to a few, fitted to their place and with self energies. Each round rates
/// them among the side chains that the round before expects; all but the last also move them.
/// </summary>
internal static class RotamerRounds
{
    /// <summary>The weight of the conditional score, and so of the pair potential that was fitted with it.</summary>
    public const float ConditionalShare = 0.2f;

    private const float LeastProbability = 0.003f;
    private const int MostAtomsOfCap = 4;
    private const int FewestRotamers = 3;
    private const float LigandContact = 3.5f;
    private const float SameRotamer = 15 * Angles.Degree;

    // With the conditional score's share these sum to 1, so that a difference of 1 stays about a factor of e.
    private const float ConsensusShare = 0.6f;
    private const float MarginalShare = 0.2f;

    public static void RunAll(PreparedStructure structure, EnergyModel model)
    {
        SideChainCloud? cloud = null;
        for (int round = 0; round < EnergyModel.Rounds; round++)
        {
            cloud = Run(structure, model, round, cloud, sparesBesideLigands: true);
        }
    }

    /// <summary>Returns the cloud for the next round; null after the last.</summary>
    /// <remarks>
    /// The obstacle term comes after the rounds and may overturn their order, so packing spares improbable rotamers beside a ligand.
    /// Fitting has no such term.
    /// </remarks>
    public static SideChainCloud? Run(
        PreparedStructure structure, EnergyModel model, int round, SideChainCloud? cloud, bool sparesBesideLigands = false)
    {
        SideChainCloud? next = round + 1 < EnergyModel.Rounds ? new SideChainCloud(structure.Sites.Length) : null;

        // Packed side chains must see held ones where they are. With nothing to pack, the input is rated among the
        // expected side chains instead, so that its energy can be compared with that of a full repacking.
        bool showsHeld = Array.Exists(structure.Sites, site => site.HeldAtoms is null);
        structure.ForEachSite((site, workspace) =>
        {
            if (site.Kind.ChiCount > 0)
            {
                Rate(site, workspace.Network, model.Networks[round], cloud, isLast: next is null);
                site.Rotamers = Prune(site, sparesBesideLigands && IsBesideLigand(site) ? 0 : LeastProbability);
            }

            if (showsHeld && site.HeldAtoms is not null)
            {
                next?.Place(site, site.HeldAtoms);
            }
            else
            {
                next?.Spread(site, workspace.Scratch);
            }
        });
        return next;
    }

    /// <summary>Shifts the scores so that their exponentials sum to 1, and returns the shift, ln Σ exp.</summary>
    public static float Normalise(Span<float> scores)
    {
        float highest = float.MinValue;
        foreach (float score in scores)
        {
            highest = MathF.Max(highest, score);
        }

        double sum = 0;
        foreach (float score in scores)
        {
            sum += Math.Exp(score - highest);
        }

        float shift = highest + (float)Math.Log(sum);
        foreach (ref float score in scores)
        {
            score -= shift;
        }

        return shift;
    }

    private static void Rate(Site site, RotamerNetwork network, float[] weights, SideChainCloud? cloud, bool isLast)
    {
        Rotamer[] rotamers = site.Rotamers;
        Span<float> marginal = stackalloc float[rotamers.Length];
        Span<float> conditional = stackalloc float[rotamers.Length];
        network.Evaluate(weights, site, rotamers, cloud);
        for (int r = 0; r < rotamers.Length; r++)
        {
            marginal[r] = rotamers[r].Score + network.OutputsOf(r)[Marginal];
            conditional[r] = rotamers[r].Score + network.OutputsOf(r)[Conditional];
            rotamers[r].Shape = isLast ? rotamers[r].Shape : network.Moved(r, site.Kind, rotamers[r].Shape);
        }

        float marginalShift = Normalise(marginal);
        float conditionalShift = isLast ? Normalise(conditional) : 0;
        for (int r = 0; r < rotamers.Length; r++)
        {
            rotamers[r].Score = marginal[r];
            marginal[r] -= site.Metals.Length > 0 ? MetalIon.Energy(site, site.AtomsOf(rotamers[r].Shape)) : 0;
        }

        if (site.Metals.Length > 0)
        {
            Normalise(marginal);
        }

        for (int r = 0; r < rotamers.Length; r++)
        {
            rotamers[r].Probability = (float)Math.Exp(marginal[r]);
        }

        for (int r = 0; isLast && r < rotamers.Length; r++)
        {
            rotamers[r].Energy = SelfEnergy(site, rotamers[r], conditional[r]);
        }

        if (site.HeldAtoms is not null)
        {
            network.Evaluate(weights, site, site.Held, cloud, site.HeldAtoms);
            ref Rotamer held = ref site.Held[0];
            float heldConditional = held.Score + network.OutputsOf(0)[Conditional] - conditionalShift;
            held.Score += network.OutputsOf(0)[Marginal] - marginalShift;
            held.Energy = isLast ? SelfEnergy(site, held, heldConditional) : 0;
        }
    }

    /// <summary>
    /// The consensus of a shape is the share of the site's probability that agrees with it. It favours a rotamer that
    /// has likely relatives, which is right in χ1 more often than a lone one of the same probability.
    /// </summary>
    private static float SelfEnergy(Site site, in Rotamer rotamer, float conditional)
    {
        AminoAcid kind = site.Kind;
        float consensus = 1e-3f;
        foreach (ref readonly Rotamer other in site.Rotamers.AsSpan())
        {
            int roughly = kind.AgreeingChis(rotamer.Shape, other.Shape, 40 * Angles.Degree);
            bool isClose = roughly == kind.ChiCount && kind.AgreeingChis(rotamer.Shape, other.Shape, 20 * Angles.Degree) == kind.ChiCount;
            int agreements = (roughly >= 1 ? 1 : 0) + (roughly >= Math.Min(2, kind.ChiCount) ? 1 : 0) + (isClose ? 1 : 0);
            consensus += other.Probability * agreements / 3;
        }

        return -(ConditionalShare * conditional) - (MarginalShare * rotamer.Score) - (ConsensusShare * (float)Math.Log(consensus));
    }

    /// <summary>Whether a rotamer of a packed site comes near a ligand or a nucleic acid. An end cap is too small to count.</summary>
    private static bool IsBesideLigand(Site site)
    {
        static bool IsLigand(AtomGroup group) => group.Residue is { IsPeptide: false, Source.Atoms.Count: > MostAtomsOfCap };

        if (site.HeldAtoms is not null || !Array.Exists(site.Neighbours, IsLigand))
        {
            return false;
        }

        AtomSet own = AtomSet.Of(site);
        return site.Neighbours.Where(IsLigand).SelectMany(group => group.Atoms)
            .Any(atom => Array.Exists(own.Points, point => point.IsWithin(LigandContact, atom.Position)));
    }

    /// <summary>Sorts by probability, merges rotamers that have moved to the same place, and drops improbable ones.</summary>
    private static Rotamer[] Prune(Site site, float leastProbability)
    {
        Rotamer[] rotamers = site.Rotamers;
        Span<(float, int Index)> order = stackalloc (float, int)[rotamers.Length];
        for (int r = 0; r < rotamers.Length; r++)
        {
            order[r] = (-rotamers[r].Probability, r);
        }

        order.Sort();
        Span<Rotamer> kept = stackalloc Rotamer[rotamers.Length];
        int count = 0;
        foreach ((_, int index) in order)
        {
            ref readonly Rotamer rotamer = ref rotamers[index];
            if (count >= FewestRotamers && rotamer.Probability < leastProbability)
            {
                break;
            }

            int twin = 0;
            while (twin < count && site.Kind.AgreeingChis(kept[twin].Shape, rotamer.Shape, SameRotamer) < site.Kind.ChiCount)
            {
                twin++;
            }

            if (twin == count)
            {
                kept[count++] = rotamer;
            }
            else
            {
                kept[twin].Score = Normalise([kept[twin].Score, rotamer.Score]);
                kept[twin].Probability += rotamer.Probability;
            }
        }

        return kept[..count].ToArray();
    }
}
