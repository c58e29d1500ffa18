using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Models;

/// <summary>Decides which atoms a residue is written with.</summary>
internal static class OutputResidues
{
    // A hydrogen or a virtual site lies within this many Å of the atom that carries it.
    private const float LongestHydrogenBond = 1.3f;

    /// <param name="residue">The residue.</param>
    /// <param name="packed">Its new atoms if it was packed; otherwise null.</param>
    /// <param name="bFactor">A B-factor for all its atoms, or null for their own.</param>
    /// <param name="isFreedCysteine">Its name claims a disulfide that it does not have.</param>
    public static OutputResidue Of(PlannedResidue residue, Vec3[]? packed, double? bFactor, bool isFreedCysteine)
    {
        List<OutputAtom> atoms = residue.Role == ResidueRole.Dropped ? []
            : (packed ?? residue.BuiltAtoms) is { } built ? Rebuilt(residue, built)
            : WithOxygen(residue, residue.Source.Atoms.ConvertAll(atom => new OutputAtom(atom)));
        string? newName = residue.IsMutated || isFreedCysteine ? residue.Target!.Name : null;
        return new OutputResidue(residue.Source, newName, atoms, bFactor)
        {
            IsPeptide = residue.IsPeptide,
            IsPointMutation = residue.IsNamedByMutation,
        };
    }

    /// <summary>The backbone stays in its order, and the side chain follows the last of N, CA, C and O.</summary>
    private static List<OutputAtom> Rebuilt(PlannedResidue residue, Vec3[] built)
    {
        Residue source = residue.Source;
        AminoAcid kind = residue.Target!;
        var atoms = new List<OutputAtom>(kind.HeavyCount + 2);
        foreach (Atom atom in source.Atoms)
        {
            if (Survives(residue, atom))
            {
                atoms.Add(new OutputAtom(atom));
            }
        }

        int sideChainAt = WithOxygen(residue, atoms).FindLastIndex(atom => atom.Name is "N" or "CA" or "C" or "O") + 1;
        Atom alpha = source.Atoms[source.IndexOf("CA")];
        for (int i = AminoAcid.CB; i < kind.HeavyCount; i++)
        {
            if (i != residue.LeavingAtom)
            {
                atoms.Insert(sideChainAt++, new OutputAtom(alpha, kind.AtomNames[i], built[i]));
            }
        }

        return atoms;
    }

    private static List<OutputAtom> WithOxygen(PlannedResidue residue, List<OutputAtom> atoms)
    {
        if (residue.BuiltOxygen is { } oxygen)
        {
            int carbon = atoms.FindIndex(atom => atom.Name == "C");
            atoms.Insert(carbon + 1, new OutputAtom(atoms[carbon].Source, "O", oxygen));
        }

        return atoms;
    }

    // A mutation to proline takes the place of the amide hydrogen, and one to or from glycine renames those on CA.
    // A modified residue may use the names of the backbone's hydrogens and caps for other atoms.
    private static bool Survives(PlannedResidue residue, Atom atom)
    {
        bool IsOn(Vec3? carrier) => carrier is { } place && atom.Position.IsWithin(LongestHydrogenBond, place);

        bool isStandard = residue.Original is not null;
        if (residue.Source.IsBackbone(atom) || (isStandard && ResidueNames.IsCap(atom.Name)))
        {
            return true;
        }

        if (ResidueNames.IsAmideHydrogen(atom.Name))
        {
            return !(residue.IsMutated && residue.Target!.IsProline) && (isStandard || IsOn(residue.N));
        }

        if (ResidueNames.IsAlphaHydrogen(atom.Name))
        {
            return residue.Target!.IsGlycine == (residue.Original?.IsGlycine ?? false) && !residue.IsMirrored;
        }

        return !residue.IsMutated && residue.Source.IsVirtual(atom) && (IsOn(residue.N) || IsOn(residue.Source.Find("O")));
    }
}
