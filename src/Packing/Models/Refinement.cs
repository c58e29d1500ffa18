using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Models;

/// <summary>
/// Turns chosen rotamers into final coordinates. A network moves each one, now that it knows its neighbours; then a
/// descent eases what overlap is left, closes disulfides and tightens bonds to metals.
/// </summary>
internal sealed class Refinement
{
    /// <summary>Overlap starts at this share of the summed van der Waals radii.</summary>
    private const float ContactFraction = 0.95f;

    /// <summary>The same for N and O atoms, which may be hydrogen bonded, and for atoms a few bonds away.</summary>
    private const float TightFraction = 0.85f;
    private const float Stiffness = 4;

    // Hydrogen bonds are seldom shorter than these, in Å, so a stiffer term starts there.
    private const float ShortestHydrogenBond = 2.55f;
    private const float ShortestBetweenOxygens = 2.45f;
    private const float HydrogenBondStiffness = 40;
    private const float ChiTether = 12 * Angles.Degree;
    private const float BendTether = 2.5f * Angles.Degree;

    /// <summary>The two angles between CB and the backbone may together open by this much. More would flatten CA.</summary>
    private const float LargestOpening = 10 * Angles.Degree;

    /// <summary>How far an atom may move in one sweep, in Å. Its contacts are listed for no more.</summary>
    private const float Slack = 1.2f;
    private const float LongestBridge = 3.5f;
    private const float LeastStrain = 0.1f;
    private const int Sweeps = 3;

    private readonly List<(HeavyAtom Atom, AtomGroup Group, bool IsSideChain)> _near = [];
    private readonly List<(Vec3 Other, float Limit, float Stiffness, int Atom)> _close = [];
    private readonly Contacts _contacts;

    private Refinement(PreparedStructure structure) => _contacts = new Contacts(structure);

    /// <param name="structure">A structure whose rounds are done. It is not changed.</param>
    /// <param name="model">The weights.</param>
    /// <param name="choices">For each site, an index into its choices.</param>
    public static Contacts Run(PreparedStructure structure, EnergyModel model, int[] choices)
    {
        var refinement = new Refinement(structure);
        SideChainCloud cloud = CloudOf(structure, choices);
        var starts = new Conformation[structure.Sites.Length];
        Query? Ask(Site site) => IsFree(site) ? QueryOf(site, choices[site.Index], cloud) : null;
        structure.ForEachQuery(model, Ask, (site, row, workspace) =>
            starts[site.Index] = KeptTetrahedral(workspace.Network.Moved(row, site.Kind, site.Rotamers[choices[site.Index]].Shape)));
        structure.ForEachSite(site => refinement._contacts[site] = site.HeldAtoms ?? site.AtomsOf(starts[site.Index]));

        // Proline's ring leaves it no room to give way.
        Conformation[] shapes = [.. starts];
        Site[] strained = Array.FindAll(structure.Sites, site => IsFree(site) && !site.Kind.IsProline);
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            strained = Array.FindAll(strained, site => refinement.Ease(site, starts[site.Index], ref shapes[site.Index]));
        }

        return Finishing.Apply(structure.Sites, refinement._contacts);
    }

    /// <summary>What refinement asks the network about a chosen rotamer.</summary>
    public static Query QueryOf(Site site, int choice, SideChainCloud cloud) =>
        new(site, [site.Rotamers[choice]], EnergyModel.Rounds, cloud);

    public static SideChainCloud CloudOf(PreparedStructure structure, int[] choices)
    {
        var cloud = new SideChainCloud(structure.Sites.Length);
        foreach (Site site in structure.Sites)
        {
            cloud.Place(site, site.AtomsOfChoice(choices[site.Index]));
        }

        return cloud;
    }

    private static bool IsFree(Site site) => site.HeldAtoms is null && site.Kind.ChiCount > 0;

    private static Conformation KeptTetrahedral(Conformation shape)
    {
        float excess = MathF.Max(0, shape[Conformation.BendNCaCb] + shape[Conformation.BendCCaCb] - LargestOpening);
        shape[Conformation.BendNCaCb] -= excess / 2;
        shape[Conformation.BendCCaCb] -= excess / 2;
        return shape;
    }

    /// <summary>Coordinate descent in shrinking steps. Returns whether the side chain was under strain.</summary>
    private bool Ease(Site site, in Conformation start, ref Conformation shape)
    {
        FindClose(site, 0);
        if (MathF.Abs(Strain(site, _contacts[site])) < LeastStrain)
        {
            return false;
        }

        FindClose(site, Slack);
        float lowest = Cost(site, start, shape);
        for (float step = 0.6f; step > 0.05f; step /= 2)
        {
            for (int angle = 0; angle < Conformation.Length; angle++)
            {
                for (int sign = -1; sign <= 1 && (angle < site.Kind.ChiCount || angle >= Conformation.MaxChis); sign += 2)
                {
                    Conformation trial = shape;
                    trial[angle] += sign * step * Tether(angle);
                    trial = KeptTetrahedral(trial);
                    if ((angle < Conformation.MaxChis || MathF.Abs(trial[angle]) <= Conformation.LargestBend)
                        && Cost(site, start, trial) is float cost && cost < lowest)
                    {
                        shape = trial;
                        lowest = cost;
                        break;
                    }
                }
            }
        }

        _contacts[site] = site.AtomsOf(shape);
        return true;
    }

    private static float Tether(int angle) => angle < Conformation.MaxChis ? ChiTether : BendTether;

    private float Cost(Site site, in Conformation start, in Conformation shape)
    {
        Span<Vec3> atoms = stackalloc Vec3[AminoAcid.MaxAtoms];
        site.Build(shape, atoms);
        for (int i = AminoAcid.CB; i < site.Kind.HeavyCount; i++)
        {
            if (!atoms[i].IsWithin(Slack, _contacts[site][i]))
            {
                return float.PositiveInfinity;
            }
        }

        SideChainBuilder.AddHydrogens(site.Kind, atoms);
        float cost = Strain(site, atoms);
        for (int angle = 0; angle < Conformation.Length; angle++)
        {
            float shift = (shape[angle] - start[angle]) / Tether(angle);
            cost += shift * shift / 2;
        }

        return cost;
    }

    private float Strain(Site site, ReadOnlySpan<Vec3> atoms)
    {
        float strain = 2 * MetalIon.Energy(site, atoms);
        if (site.Partner is { } partner && _contacts[site][AminoAcid.Gamma].IsWithin(LongestBridge, _contacts[partner][AminoAcid.Gamma]))
        {
            strain += BridgeGeometry.Strain(atoms, _contacts[partner], tolerance: 0.1f);
        }

        foreach ((Vec3 other, float limit, float stiffness, int atom) in _close)
        {
            float overlap = float.MaxNative(0, limit - atoms[atom].DistanceTo(other));
            strain += stiffness * overlap * overlap;
        }

        return strain;
    }

    /// <summary>Lists the atom pairs that overlap, or would after a move of <paramref name="slack"/>.</summary>
    private void FindClose(Site site, float slack)
    {
        _contacts.Near(site, (ContactFraction * 2 * Elements.Radius("S")) + slack, _near);
        _close.Clear();
        Vec3[] atoms = _contacts[site];
        foreach ((HeavyAtom other, AtomGroup group, bool isSideChain) in _near)
        {
            bool isOwn = group == site.Group;
            bool isAdjacent = isOwn || group == site.Group.Previous || group == site.Group.Next;
            bool isLocal = group == site.Partner?.Group || (isAdjacent && !isSideChain);

            // Bond angles hold CB at its distance from its own backbone.
            for (int i = isOwn ? AminoAcid.Gamma : AminoAcid.CB; i < site.Kind.HeavyCount; i++)
            {
                float radius = site.Kind.Radii[i];
                bool isPolar = radius < Elements.Radius("C") && other.Radius < Elements.Radius("C");
                float limit = (isLocal || isPolar ? TightFraction : ContactFraction) * (radius + other.Radius);
                if (!atoms[i].IsWithin(limit + slack, other.Position))
                {
                    continue;
                }

                _close.Add((other.Position, limit, Stiffness, i));
                if (isPolar)
                {
                    bool areOxygens = radius == Elements.Radius("O") && other.Radius == radius;
                    _close.Add((other.Position, areOxygens ? ShortestBetweenOxygens : ShortestHydrogenBond, HydrogenBondStiffness, i));
                }
            }
        }
    }
}
