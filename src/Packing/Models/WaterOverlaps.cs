using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Models;

/// <summary>Finds the waters that new side chains were built through. The energy does not see waters.</summary>
internal static class WaterOverlaps
{
    /// <summary>Shorter, in Å, than any hydrogen bond.</summary>
    private const float Closest = 2.4f;

    /// <summary>Their places in the model, in order.</summary>
    public static SortedSet<int> Find(OutputResidue[] model)
    {
        List<int> waters = [];
        List<Vec3> oxygens = [];
        for (int i = 0; i < model.Length; i++)
        {
            Residue residue = model[i].Source;
            if (!model[i].IsPeptide && ResidueNames.IsWater(residue.Name)
                && residue.Atoms.FindIndex(atom => atom.Name is ['O', ..]) is >= 0 and int oxygen)
            {
                waters.Add(i);
                oxygens.Add(residue.Atoms[oxygen].Position);
            }
        }

        SortedSet<int> overlapped = [];
        if (waters.Count == 0)
        {
            return overlapped;
        }

        var grid = new PointGrid([.. oxygens]);
        var near = new List<int>();
        foreach (OutputResidue residue in model)
        {
            for (int i = 0; i < residue.Atoms.Count; i++)
            {
                if (residue.Atoms[i] is { NewName: not null } atom)
                {
                    grid.Find(atom.NewPosition, Closest, near);
                    foreach (int index in near)
                    {
                        overlapped.Add(waters[index]);
                    }
                }
            }
        }

        return overlapped;
    }

    public static OutputResidue[] Drop(OutputResidue[] model)
    {
        foreach (int place in Find(model))
        {
            model[place] = model[place] with { Atoms = [] };
        }

        return model;
    }
}
