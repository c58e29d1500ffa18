using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>Pairs, from the backbone, the cysteines of which the input does not say whether they are bridged.</summary>
internal sealed class BridgePlan(PlannedResidue[] residues, Lazy<AtomIndex> index)
{
    private const float MetalToBeta = 3.9f;

    private readonly HashSet<PlannedResidue> _clustered = [];

    // The cysteines and histidines, by the place of their CB.
    private (PlannedResidue[] Residues, PointGrid Grid)? _ligands;

    /// <summary>Pairs are taken in order of the least strain that they can reach, so no sulfur gets two partners.</summary>
    public void PairTheRest(List<string> warnings)
    {
        PlannedResidue[] free = Array.FindAll(residues, residue => residue.Target is { IsCysteine: true } && IsFree(residue));
        List<Candidate> candidates =
        [
            .. from pair in BridgeSearch.Pairs(Array.ConvertAll(free, residue => residue.Stem))
               let first = free[pair.First]
               let second = free[pair.Second]
               where first.Role == ResidueRole.Packed || second.Role == ResidueRole.Packed
               where !IsAtMetal(first) && !IsAtMetal(second)
               select new Candidate(first, second, pair.Strain, IsReduced: IsKnownThiol(first) && IsKnownThiol(second)),
        ];

        // A site that would beat even a perfect bridge takes its cysteines out of every pair. A looser one has to wait its turn,
        // since the bridges of a cystine knot look somewhat like one.
        List<Candidate> suspect = candidates.FindAll(pair => !pair.IsReduced && IsEmptyMetalSite(pair));
        foreach (Candidate pair in suspect.Where(pair => IsEmptyMetalSite(pair with { Strain = 0 })))
        {
            _clustered.UnionWith([pair.First, pair.Second]);
        }

        foreach (Candidate pair in candidates.Where(pair => pair.IsOpen && !pair.IsReduced))
        {
            if (_clustered.Overlaps([pair.First, pair.Second]) || (suspect.Contains(pair) && IsEmptyMetalSite(pair)))
            {
                _clustered.UnionWith([pair.First, pair.Second]);
            }
            else
            {
                pair.First.BridgePartner = pair.Second;
                pair.Second.BridgePartner = pair.First;
            }
        }

        const string Apart = "cysteines that could form a disulfide are left apart";
        ILookup<bool, string> named = candidates.Where(pair => pair.IsOpen)
            .ToLookup(pair => pair.IsReduced, pair => $"{pair.First.Id}:CYS - {pair.Second.Id}:CYS");
        warnings.AddList($"{Apart}, as they are in the input", named[true]);
        warnings.AddList($"{Apart}, as they seem to be a metal's site", named[false]);
    }

    private static bool IsFree(PlannedResidue residue) =>
        residue is { Role: ResidueRole.Packed or ResidueRole.Held, BridgePartner: null, Links.Count: 0 }
        && residue.Source.Name is not ("CYM" or "CYSH");

    private static bool IsKnownThiol(PlannedResidue residue) => !residue.IsMutated && residue.InputAtoms() is not null;

    // The cysteines around a metal ion are as close to each other as those of a bridge.
    private bool IsAtMetal(PlannedResidue residue) => Array.Exists(
        index.Value.Near(residue.Stem.Beta, MetalToBeta), near => Elements.AsMetal(near.Residue.ElementOf(near.Atom)) is { IsSoft: true });

    private bool IsEmptyMetalSite(Candidate pair)
    {
        (PlannedResidue first, PlannedResidue second, float strain, _) = pair;
        (PlannedResidue[] ligands, PointGrid grid) = _ligands ??= FindLigands();
        Vec3 middle = (first.Stem.Beta + second.Stem.Beta) * 0.5f;
        var found = new List<int>();
        grid.Find(middle, EmptyMetalSite.Span, found);
        Stem[] others =
        [
            .. from place in found
               let other = ligands[place]
               where other != first && other != second && other.BridgePartner is null
               select other.Stem,
        ];
        IEnumerable<Vec3> Backbone() =>
            index.Value.Near(middle, EmptyMetalSite.Span)
                .Where(near => near.Residue.IsBackbone(near.Atom))
                .Select(near => near.Atom.Position);

        return others.Length > 0 && EmptyMetalSite.Exists(first.Stem, second.Stem, strain, others, [.. Backbone()]);
    }

    private (PlannedResidue[], PointGrid) FindLigands()
    {
        PlannedResidue[] ligands =
            Array.FindAll(residues, residue => residue is { Target.Name: "CYS" or "HIS", Role: ResidueRole.Packed or ResidueRole.Held });
        return (ligands, new PointGrid(Array.ConvertAll(ligands, ligand => ligand.Stem.Beta)));
    }

    /// <summary>Two cysteines that could be bridged. They are reduced if the input has both complete, and apart.</summary>
    private sealed record Candidate(PlannedResidue First, PlannedResidue Second, float Strain, bool IsReduced)
    {
        public bool IsOpen => IsFree(First) && IsFree(Second);
    }
}
