using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Sites;

/// <summary>A metal atom, which attracts one donor atom of a side chain and repels the rest. The networks weigh this term.</summary>
internal readonly record struct MetalIon(Vec3 Position, Metal Metal)
{
    private const float SulfurExtra = 0.2f;

    /// <summary>The energy of a side chain towards all the ions in its reach.</summary>
    public static float Energy(Site site, ReadOnlySpan<Vec3> atoms)
    {
        float total = 0;
        foreach (MetalIon ion in site.Metals)
        {
            total += ion.Energy(site.Kind, atoms);
        }

        return total;
    }

    private float Energy(AminoAcid kind, ReadOnlySpan<Vec3> atoms)
    {
        float best = 0;
        float repulsion = 0;
        for (int i = 0; i < kind.Atoms.Length; i++)
        {
            SideChainAtom atom = kind.Atoms[i];
            Vec3 place = atoms[AminoAcid.Gamma + i];
            float distance = place.DistanceTo(Position);
            float bond = Metal.BondLength + (atom.Type is AtomType.ThiolS or AtomType.ThioetherS ? SulfurExtra : 0);

            // A histidine binds along its N–H direction, the metal taking the hydrogen's place.
            float miss = atom.Type == AtomType.ImidazoleH
                ? (atoms[atom.Parent] + ((place - atoms[atom.Parent]) * bond)).DistanceTo(Position) / 2
                : (distance - bond) / 1.3f;
            float closeness = MathF.Max(0, 1 - (miss * miss));
            best = MathF.Max(best, Affinity(atom.Type) * closeness * closeness);
            if (!atom.Type.IsHydrogen())
            {
                bool isDonor = Affinity(atom.Type) > 0 || atom.Type == AtomType.ImidazoleN;
                float overlap = MathF.Max(0, bond + (isDonor ? -0.3f : 0.5f) - distance);
                repulsion += 8 * overlap * overlap;
            }
        }

        return repulsion - best;
    }

    private float Affinity(AtomType type) => type switch
    {
        AtomType.ImidazoleH => Metal.IsSoft ? 8 : 2,
        AtomType.ThiolS => Metal.IsSoft ? 8 : 0,
        AtomType.ThioetherS => Metal.IsSoft ? 3 : 0,
        AtomType.CarboxylO => 5,
        AtomType.AmideO => Metal.IsSoft ? 2 : 4,
        AtomType.HydroxylO or AtomType.PhenolO => Metal.IsSoft ? 2 : 3,
        _ => 0,
    };
}
