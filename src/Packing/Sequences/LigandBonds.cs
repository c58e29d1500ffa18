using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>Finds side chains that are covalently bonded to a ligand: an acylated serine, a glycosylated asparagine.</summary>
internal sealed class LigandBonds
{
    private const float ShortestBond = 1.2f;
    private const float LongestBond = 1.75f;
    private const float LongestSulfurBond = 2.15f;

    private readonly SpatialGrid<PlannedResidue> _ligandAtoms = new(cellSize: 4);

    public LigandBonds(PlannedResidue[] residues)
    {
        foreach (PlannedResidue ligand in residues.Where(residue => residue is { IsPeptide: false, Role: ResidueRole.Obstacle }))
        {
            foreach (Atom atom in ligand.Source.Atoms.Where(atom => ligand.Source.ElementOf(atom) is "C" or "N" or "P" or "S" or "B"))
            {
                _ligandAtoms.Add(new Sphere(atom.Position, 0), ligand);
            }
        }
    }

    /// <summary>The ligand at bond length from one of the side chain's N, O or S atoms, if there is one.</summary>
    public PlannedResidue? Find(PlannedResidue residue)
    {
        if (_ligandAtoms.IsEmpty)
        {
            return null;
        }

        var near = new List<PlannedResidue>();
        foreach (Atom atom in residue.Source.Atoms
            .Where(atom => atom.Name is ['N' or 'O' or 'S', _, ..] && !ResidueNames.IsBackboneHeavy(atom.Name)))
        {
            _ligandAtoms.Find(new Sphere(atom.Position, ShortestBond), near);
            if (near.Count == 0)
            {
                _ligandAtoms.Find(new Sphere(atom.Position, atom.Name[0] == 'S' ? LongestSulfurBond : LongestBond), near);
                if (near.Count > 0)
                {
                    return near[0];
                }
            }
        }

        return null;
    }
}
