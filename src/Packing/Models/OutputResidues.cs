using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Models;

/// <summary>Decides which atoms a residue is written with.</summary>
internal static class OutputResidues
{
    /// <param name="residue">The residue.</param>
    /// <param name="built">Its new atoms if it was packed; otherwise null.</param>
    /// <param name="bFactor">A B-factor for all its atoms, or null for their own.</param>
    /// <param name="isFreedCysteine">Its name claims a disulfide that it does not have.</param>
    public static OutputResidue Of(PlannedResidue residue, Vec3[]? built, double? bFactor, bool isFreedCysteine)
    {
        List<OutputAtom> atoms = residue.Role == ResidueRole.Dropped ? []
            : built is null ? residue.Source.Atoms.ConvertAll(atom => new OutputAtom(atom))
            : Repacked(residue, built);
        string? newName = residue.IsMutated || isFreedCysteine ? residue.Target!.Name : null;
        return new OutputResidue(residue.Source, newName, atoms, bFactor) { IsPeptide = residue.IsPeptide };
    }

    /// <summary>The backbone stays in its order, and the side chain follows the last of N, CA, C and O.</summary>
    private static List<OutputAtom> Repacked(PlannedResidue residue, Vec3[] built)
    {
        Residue source = residue.Source;
        AminoAcid kind = residue.Target!;
        var atoms = new List<OutputAtom>(kind.HeavyCount + 2);
        int sideChainAt = 0;
        foreach (Atom atom in source.Atoms)
        {
            if (Survives(residue, atom.Name))
            {
                atoms.Add(new OutputAtom(atom));
                sideChainAt = atom.Name is "N" or "CA" or "C" or "O" ? atoms.Count : sideChainAt;
            }
        }

        Atom alpha = source.Atoms[source.IndexOf("CA")];
        for (int i = AminoAcid.CB; i < kind.HeavyCount; i++)
        {
            atoms.Insert(sideChainAt++, new OutputAtom(alpha, kind.AtomNames[i], built[i]));
        }

        return atoms;
    }

    // A mutation to proline takes the place of the amide hydrogen, and one to or from glycine renames those on CA.
    private static bool Survives(PlannedResidue residue, string atom) =>
        ResidueNames.IsBackboneHeavy(atom) || ResidueNames.IsCap(atom)
        || (ResidueNames.IsAmideHydrogen(atom) && !(residue.IsMutated && residue.Target!.IsProline))
        || (ResidueNames.IsAlphaHydrogen(atom) && residue.Target!.IsGlycine == (residue.Original?.IsGlycine ?? false));
}
