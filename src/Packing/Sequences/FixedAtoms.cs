using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>The atoms of a second file, which are in the way of side chains and are not written.</summary>
internal static class FixedAtoms
{
    // The precision of a PDB file, with room for rounding.
    private const float SamePlace = 0.002f;

    /// <param name="file">The second file.</param>
    /// <param name="own">The structure's residues. One that the second file repeats counts once.</param>
    public static PlannedResidue[] Plan(StructureFile file, IReadOnlyList<Residue> own)
    {
        ILookup<(string, string), Vec3> places =
            own.SelectMany(residue => residue.Atoms, (residue, atom) => (Key: (residue.Name, atom.Name), atom.Position))
                .ToLookup(atom => atom.Key, atom => atom.Position);
        bool IsRepeated(Residue residue) =>
            residue.Atoms.TrueForAll(atom => places[(residue.Name, atom.Name)].Any(place => place.IsWithin(SamePlace, atom.Position)));

        // A water of the structure is ignored, so one that is named as fixed is never a repeat.
        PlannedResidue[] obstacles =
        [
            .. file.Residues.Where(residue => ResidueNames.IsWater(residue.Name) || !IsRepeated(residue))
                .Select(residue => new PlannedResidue(residue)),
        ];
        foreach (PlannedResidue obstacle in obstacles)
        {
            obstacle.Role = ResidueRole.Obstacle;
            obstacle.IsPeptide = obstacle.Original is not null && obstacle.HasSoundBackbone;
        }

        return obstacles;
    }
}
