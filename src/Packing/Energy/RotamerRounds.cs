using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Energy;

/// <summary>
/// Takes each site from its library rotamers to a few, fitted to their place and with self energies. Each round rates
/// them among the side chains that the round before expects; all but the last also move them.
/// </summary>
/// <remarks>Within a round the sites are independent: each is asked about, and then concluded, in any order and on any thread.</remarks>
internal sealed class RotamerRounds(PreparedStructure structure, EnergyModel model)
{
    private const int FewestRotamers = 3;
    private const float SameRotamer = 15 * Angles.Degree;

    /// <summary>After each round, less probable rotamers go. The last keeps more, for the pair terms to choose among.</summary>
    private static readonly float[] LeastProbability = [0.005f, 0.008f, 0.003f];

    // Packed side chains must see held ones where they are. With nothing to pack, the input is rated among the
    // expected side chains instead, so that its energy can be compared with that of a full repacking.
    private readonly bool _showsHeld = Array.Exists(structure.Sites, site => site.HeldAtoms is null);
    private SideChainCloud? _cloud;
    private SideChainCloud _nextCloud = new(structure.Sites.Length);

    /// <summary>The round under way, from 0.</summary>
    public int Round { get; private set; }

    public bool IsLast => Round == LastRound;

    public static void RunAll(PreparedStructure structure, EnergyModel model)
    {
        for (var rounds = new RotamerRounds(structure, model); rounds.Round < EnergyModel.Rounds; rounds.Advance())
        {
            structure.ForEachQuery(model, rounds.Ask, rounds.Conclude);
        }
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

    /// <summary>What this round asks the network about a site with χ angles.</summary>
    public Query? Ask(Site site) => Ask(site, site.Rotamers, given: null);

    /// <summary>Takes in the network's answer, whose rows start at <paramref name="firstRow"/>.</summary>
    public void Conclude(Site site, int firstRow, Workspace workspace)
    {
        RotamerNetwork network = workspace.Network;
        Rotamer[] rotamers = site.Rotamers;
        Span<float> marginal = stackalloc float[rotamers.Length];
        Span<float> conditional = stackalloc float[rotamers.Length];
        for (int r = 0; r < rotamers.Length; r++)
        {
            marginal[r] = network.OutputsOf(firstRow + r)[Marginal];
            conditional[r] = network.OutputsOf(firstRow + r)[Conditional];
            rotamers[r].Shape = IsLast ? rotamers[r].Shape : network.Moved(firstRow + r, site.Kind, rotamers[r].Shape);
        }

        float marginalShift = Normalise(marginal);
        float conditionalShift = IsLast ? Normalise(conditional) : 0;
        for (int r = 0; r < rotamers.Length; r++)
        {
            rotamers[r].Score = marginal[r];
            rotamers[r].Probability = (float)Math.Exp(marginal[r]);
        }

        for (int r = 0; IsLast && r < rotamers.Length; r++)
        {
            rotamers[r].Energy = SelfEnergy.Of(site, rotamers[r], conditional[r]);
        }

        if (site.HeldAtoms is not null)
        {
            RotamerNetwork spare = workspace.SpareNetwork;
            spare.Evaluate(model.NetworkOf(Round), [Ask(site, site.Held, site.HeldAtoms)]);
            ref Rotamer held = ref site.Held[0];
            held.Score = spare.OutputsOf(0)[Marginal] - marginalShift;
            held.Energy = IsLast ? SelfEnergy.Of(site, held, spare.OutputsOf(0)[Conditional] - conditionalShift) : 0;
        }

        site.Rotamers = Prune(site, LeastProbability[Round]);
        if (!IsLast && _showsHeld && site.HeldAtoms is not null)
        {
            _nextCloud.Place(site, site.HeldAtoms);
        }
        else if (!IsLast)
        {
            _nextCloud.Spread(site, workspace.Scratch);
        }
    }

    /// <summary>Ends a round whose sites are all concluded.</summary>
    public void Advance()
    {
        if (Round == 0)
        {
            InputEvidence.Admit(structure.Sites);
        }

        Round++;
        _cloud = _nextCloud;
        _nextCloud = new SideChainCloud(structure.Sites.Length);
    }

    /// <summary>Sorts by probability, merges rotamers that have moved to the same place, and drops improbable ones.</summary>
    private static Rotamer[] Prune(Site site, float leastProbability)
    {
        Rotamer[] rotamers = site.Rotamers;

        // Non-negative floats sort like their bits. The index in the low half breaks ties.
        Span<long> order = stackalloc long[rotamers.Length];
        for (int r = 0; r < rotamers.Length; r++)
        {
            order[r] = ((long)-BitConverter.SingleToInt32Bits(rotamers[r].Probability) << 32) + r;
        }

        order.Sort();
        Span<Rotamer> kept = stackalloc Rotamer[rotamers.Length];
        int count = 0;
        foreach (long key in order)
        {
            ref readonly Rotamer rotamer = ref rotamers[(int)key];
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

    private Query Ask(Site site, Rotamer[] rotamers, Vec3[]? given)
    {
        if (site.Obstacles.Length > 0 || site.Metals.Length > 0)
        {
            Vec3[][] atoms = given is null ? Array.ConvertAll(rotamers, rotamer => site.AtomsOf(rotamer.Shape)) : [given];
            AtomSet own = AtomSet.Of(site, atoms);
            Span<float> energies = stackalloc float[rotamers.Length];
            foreach (TypedAtom atom in site.Obstacles)
            {
                PairPotential.Add(model.Pairs.Span, atom.Position, atom.Type, own, energies);
            }

            for (int r = 0; r < rotamers.Length; r++)
            {
                rotamers[r].ObstacleEnergy = energies[r];
                rotamers[r].MetalEnergy = MetalIon.Energy(site, atoms[r]);
            }
        }

        return new Query(site, rotamers, Round, _cloud, given);
    }
}
