using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Models;

/// <summary>The last changes to refined side chains, which chemistry and convention ask for and the energy does not.</summary>
internal static class Finishing
{
    public static Contacts Apply(Site[] sites, Contacts atoms)
    {
        foreach (Site site in sites.Where(site => site.HeldAtoms is null))
        {
            if (site.Kind.HasSymmetricEnd && IsMisnamed(site, atoms[site]))
            {
                SwapNames(site.Kind, atoms[site]);
            }

            if (site is { Residue.BridgeAtoms: { } closing, Partner: { } partner } && !BridgeGeometry.IsClosed(atoms[site], atoms[partner]))
            {
                atoms[site] = closing;
                atoms[partner] = partner.Residue.BridgeAtoms ?? atoms[partner];
            }
        }

        return atoms;
    }

    /// <summary>
    /// By the IUPAC rule, of two equivalent branches that whose torsion lies within ±90° is number 1. Where a record says
    /// which of the two is bonded, the record decides.
    /// </summary>
    private static bool IsMisnamed(Site site, Vec3[] atoms)
    {
        AminoAcid kind = site.Kind;
        if (site.Residue.DeclaredContact is (int named, Vec3 partner) && Twin(kind, named) is >= 0 and int twin)
        {
            return atoms[twin].DistanceTo(partner) < atoms[named].DistanceTo(partner);
        }

        int last = kind.ChiAtoms[^1];
        SideChainAtom rule = kind.Atoms[last - AminoAcid.Gamma];
        return MathF.Abs(Angles.Dihedral(atoms[rule.Reference], atoms[rule.Grandparent], atoms[rule.Parent], atoms[last])) > MathF.PI / 2;
    }

    // Equivalent atoms are listed next to each other, with names that end in 1 and 2.
    private static int Twin(AminoAcid kind, int atom) => kind.AtomNames[atom][^1] switch
    {
        '1' => atom + 1,
        '2' => atom - 1,
        _ => -1,
    };

    private static void SwapNames(AminoAcid kind, Vec3[] atoms)
    {
        for (int i = AminoAcid.Gamma; i < kind.HeavyCount; i++)
        {
            if (Twin(kind, i) > i)
            {
                (atoms[i], atoms[i + 1]) = (atoms[i + 1], atoms[i]);
            }
        }
    }
}
