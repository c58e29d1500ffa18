using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Bonds;

/// <summary>The heavy atoms of the input, without waters, found by place.</summary>
internal sealed class AtomIndex
{
    private readonly List<(Residue Residue, int Atom)> _atoms;
    private readonly PointGrid _grid;
    private readonly List<int> _found = [];

    public AtomIndex(IReadOnlyList<Residue> residues)
    {
        _atoms = new(residues.Sum(residue => residue.Atoms.Count));
        foreach (Residue residue in residues.Where(residue => !ResidueNames.IsWater(residue.Name)))
        {
            for (int i = 0; i < residue.Atoms.Count; i++)
            {
                if (residue.IsHeavy(residue.Atoms[i]))
                {
                    _atoms.Add((residue, i));
                }
            }
        }

        var points = new Vec3[_atoms.Count];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = _atoms[i].Residue.Atoms[_atoms[i].Atom].Position;
        }

        _grid = new PointGrid(points);
    }

    /// <param name="centre">Where to look.</param>
    /// <param name="range">How far, in Å.</param>
    /// <param name="except">A residue whose atoms are left out.</param>
    public (Residue Residue, Atom Atom)[] Near(Vec3 centre, float range, Residue? except = null)
    {
        _grid.Find(centre, range, _found);
        List<(Residue, Atom)>? near = null;
        foreach (int index in _found)
        {
            (Residue residue, int atom) = _atoms[index];
            if (residue != except)
            {
                (near ??= []).Add((residue, residue.Atoms[atom]));
            }
        }

        return near is null ? [] : [.. near];
    }
}
