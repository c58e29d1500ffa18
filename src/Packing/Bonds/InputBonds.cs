using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Bonds;

/// <summary>Every bond of a side chain beyond its own residue: those that the atoms show, and those that records declare.</summary>
internal static class InputBonds
{
    /// <summary>Each bond once. Those that are shown come first, and among them the nearer to their ideal length.</summary>
    public static List<Bond> Find(IReadOnlyList<Residue> residues, IReadOnlyList<BondRecord> records, Lazy<AtomIndex> index)
    {
        List<Bond> bonds = [.. ShownBonds.Find(residues, index)];
        if (records.Count > 0)
        {
            ILookup<ResidueId, Residue> byId = residues.ToLookup(residue => residue.Id);
            bonds.AddRange(records.Where(record => !record.IsContact).SelectMany(record => Declared(record, byId)));
        }

        var seen = new HashSet<(BondEnd, BondEnd)>();
        return [.. bonds.OrderBy(Misfit).Where(bond => !seen.Contains((bond.Second, bond.First)) && seen.Add((bond.First, bond.Second)))];
    }

    private static float Misfit(Bond bond) => !bond.IsShown ? float.MaxValue
        : MathF.Abs(Length(bond.First, bond.Second) - BondLengths.Ideal(bond.First.Element, bond.Second.Element));

    private static float Length(BondEnd first, BondEnd second) =>
        (first.Position, second.Position) is ({ } one, { } other) ? one.DistanceTo(other) : float.PositiveInfinity;

    private static IEnumerable<Bond> Declared(BondRecord record, ILookup<ResidueId, Residue> byId)
    {
        BondEnd[] Ends(NamedAtom named) =>
            named.Atom == "" ? [] : [.. byId[named.Id].Where(named.IsIn).Select(residue => new BondEnd(residue, named.Atom))];
        static Vec3 Place(BondEnd end) => end.Position ?? end.Residue.Atoms[0].Position;

        BondEnd[] firsts = Ends(record.First);
        BondEnd[] seconds = Ends(record.Second);
        if (firsts.Length == 0 || seconds.Length == 0)
        {
            yield break;
        }

        // Where ids repeat, as in chains without a name, the record means the nearest pair.
        (BondEnd first, BondEnd second) = firsts.SelectMany(one => seconds.Select(other => (One: one, Other: other)))
            .MinBy(pair => Place(pair.One).DistanceTo(Place(pair.Other)));
        if (!first.IsOfSideChain)
        {
            (first, second) = (second, first);
        }

        float length = Length(first, second);
        bool isShown = record.IsToSymmetryMate
            ? float.IsFinite(length)
            : length < BondLengths.LongestDeclared(first.Element, second.Element);
        var bond = new Bond(first, second) { IsShown = isShown, IsToSymmetryMate = record.IsToSymmetryMate };
        bool isHydrogenBond = !bond.IsCovalent && Elements.AsMetal(second.Element) is null;
        bool isWithinResidue = first.Residue == second.Residue && !record.IsToSymmetryMate;
        if (first.IsOfSideChain && !isHydrogenBond && !isWithinResidue && (isShown || !record.IsBySerial || bond.IsDisulfide))
        {
            yield return bond;
        }
    }
}
