using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using Pair = (SidechainLR.Packing.Sequences.PlannedResidue First, SidechainLR.Packing.Sequences.PlannedResidue Second);

namespace SidechainLR.Packing.Sequences;

/// <summary>Pairs, from the backbone, the cysteines of which the input does not say whether they are bridged.</summary>
internal static class BridgePlan
{
    private const float MetalToBeta = 3.9f;

    /// <summary>Pairs are taken in order of the least strain that they can reach, so no sulfur gets two partners.</summary>
    public static void PairTheRest(PlannedResidue[] residues, Lazy<AtomIndex> index, List<string> warnings)
    {
        PlannedResidue[] free = Array.FindAll(residues, residue => residue.Target is { IsCysteine: true } && IsFree(residue));
        Stem[] stems = Array.ConvertAll(free, residue => residue.Stem);
        List<Pair> pairs =
        [
            .. from pair in BridgeSearch.Pairs(stems)
               let first = free[pair.First]
               let second = free[pair.Second]
               where first.Role == ResidueRole.Packed || second.Role == ResidueRole.Packed
               where !IsAtMetal(first, index.Value) && !IsAtMetal(second, index.Value)
               select (first, second),
        ];
        static bool IsReduced(Pair pair) => IsKnownThiol(pair.First) && IsKnownThiol(pair.Second);
        HashSet<PlannedResidue> clustered = InEmptyMetalSites(pairs.FindAll(pair => !IsReduced(pair)), residues, index);
        bool MayJoin(Pair pair) =>
            !IsReduced(pair) && !clustered.Overlaps([pair.First, pair.Second]);
        bool IsOpen(Pair pair) => IsFree(pair.First) && IsFree(pair.Second);

        // The filter is lazy, and so sees the pairs that were taken before.
        foreach ((PlannedResidue first, PlannedResidue second) in pairs.Where(pair => IsOpen(pair) && MayJoin(pair)))
        {
            first.BridgePartner = second;
            second.BridgePartner = first;
        }

        const string Apart = "cysteines that could form a disulfide are left apart";
        ILookup<bool, string> apart = pairs.Where(IsOpen).ToLookup(IsReduced, pair => $"{pair.First.Id}:CYS - {pair.Second.Id}:CYS");
        warnings.AddList($"{Apart}, as they are in the input", apart[true]);
        warnings.AddList($"{Apart}, as they seem to be a metal's site", apart[false]);
    }

    private static bool IsFree(PlannedResidue residue) =>
        residue is { Role: ResidueRole.Packed or ResidueRole.Held, BridgePartner: null, Links.Count: 0 }
        && residue.Source.Name is not ("CYM" or "CYSH");

    private static bool IsKnownThiol(PlannedResidue residue) => !residue.IsMutated && residue.InputAtoms() is not null;

    // The cysteines around a metal ion are as close to each other as those of a bridge.
    private static bool IsAtMetal(PlannedResidue residue, AtomIndex index) => Array.Exists(
        index.Near(residue.Stem.Beta, MetalToBeta), near => Elements.AsMetal(near.Residue.ElementOf(near.Atom)) is { IsSoft: true });

    private static HashSet<PlannedResidue> InEmptyMetalSites(
        List<Pair> pairs, PlannedResidue[] residues, Lazy<AtomIndex> index)
    {
        HashSet<PlannedResidue> clustered = [];
        PlannedResidue[] ligands = pairs.Count == 0 ? [] : Array.FindAll(residues, residue =>
            residue is { Target.Name: "CYS" or "HIS", Role: ResidueRole.Packed or ResidueRole.Held, BridgePartner: null });
        var grid = new PointGrid(Array.ConvertAll(ligands, ligand => ligand.Stem.Beta));
        var near = new List<int>();
        foreach ((PlannedResidue first, PlannedResidue second) in pairs)
        {
            Vec3 middle = (first.Stem.Beta + second.Stem.Beta) * 0.5f;
            grid.Find(middle, EmptyMetalSite.Span, near);
            Stem[] others = [.. near.Select(i => ligands[i]).Where(other => other != first && other != second).Select(other => other.Stem)];
            if (others.Length > 0 && EmptyMetalSite.Exists(first.Stem, second.Stem, others, BackboneAround(middle, index.Value)))
            {
                clustered.UnionWith([first, second]);
            }
        }

        return clustered;
    }

    private static Vec3[] BackboneAround(Vec3 place, AtomIndex index) =>
        [.. index.Near(place, EmptyMetalSite.Span).Where(near => near.Residue.IsBackbone(near.Atom)).Select(near => near.Atom.Position)];
}
