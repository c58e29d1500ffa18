using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Stages.Conversion;

/// <summary>A chain of amino acids or nucleotides, a ligand, or a run of waters: what mmCIF gives one <c>label_asym_id</c>.</summary>
/// <param name="PolymerType">As in <c>_entity_poly.type</c>; null if it is no polymer.</param>
/// <param name="Residues">The atoms of each residue.</param>
internal sealed record Molecule(string? PolymerType, List<List<AtomLine>> Residues)
{
    public AtomLine First => Residues[0][0];

    public bool IsWater => ResidueNames.IsWater(First.Name.ResidueName);

    public IEnumerable<string> Sequence => Residues.Select(residue => residue[0].Name.ResidueName);
}

/// <summary>Divides a list of atoms into molecules, in its order.</summary>
internal static class Molecules
{
    public const string Protein = "polypeptide(L)";

    private const float LongestLink = 2;

    public static List<Molecule> Of(List<AtomLine> atoms)
    {
        List<List<AtomLine>> residues = Residues(atoms);
        var molecules = new List<Molecule>();
        foreach ((int index, List<AtomLine> residue) in residues.Index())
        {
            bool isLinked = (index > 0 && AreLinked(residues[index - 1], residue))
                || (index + 1 < residues.Count && AreLinked(residue, residues[index + 1]));
            var own = new Molecule(!residue[0].IsHetero || isLinked ? PolymerTypeOf(residue, isLinked) : null, [residue]);
            if (molecules is [.., Molecule last] && Continues(last, own))
            {
                last.Residues.Add(residue);
            }
            else
            {
                molecules.Add(own);
            }
        }

        return molecules.ConvertAll(WithSugarType);
    }

    private static List<List<AtomLine>> Residues(List<AtomLine> atoms)
    {
        var residues = new List<List<AtomLine>>();
        foreach (AtomLine atom in atoms)
        {
            if (residues is not [.., [AtomLine first, ..]] || !AreOfOneChain(first, atom)
                || (first.Name.Residue, first.Name.ResidueName) != (atom.Name.Residue, atom.Name.ResidueName))
            {
                residues.Add([]);
            }

            residues[^1].Add(atom);
        }

        return residues;
    }

    private static bool AreOfOneChain(AtomLine first, AtomLine second) =>
        (first.Model, first.Segment, first.Name.Residue.Chain) == (second.Model, second.Segment, second.Name.Residue.Chain);

    private static bool Continues(Molecule last, Molecule next) => AreOfOneChain(last.First, next.First)
        && (last.PolymerType is null ? last.IsWater && next.IsWater : last.PolymerType == next.PolymerType);

    // By a peptide bond or a phosphodiester.
    private static bool AreLinked(List<AtomLine> before, List<AtomLine> after)
    {
        bool Bonds(string from, string to) =>
            Find(before, from) is { } first && Find(after, to) is { } second && first.Position.IsWithin(LongestLink, second.Position);
        return AreOfOneChain(before[0], after[0]) && (Bonds("C", "N") || Bonds("O3'", "P"));
    }

    // Force fields write ligands and ions as ATOM records too, so a residue must also look its part.
    private static string? PolymerTypeOf(List<AtomLine> residue, bool isLinked)
    {
        string name = residue[0].Name.ResidueName;
        bool isNamedSo = AminoAcid.Named(name) is not null || name == "UNK";
        return Find(residue, "C4'") is not null && Find(residue, "O3'") is not null && Find(residue, "CA") is null ? "polyribonucleotide"
            : isNamedSo || isLinked || (Find(residue, "N") is not null && Find(residue, "CA") is not null) ? Protein
            : null;
    }

    private static Molecule WithSugarType(Molecule molecule) =>
        molecule.PolymerType is null or Protein || molecule.Residues.Exists(residue => Find(residue, "O2'") is not null)
            ? molecule
            : molecule with { PolymerType = "polydeoxyribonucleotide" };

    private static AtomLine? Find(List<AtomLine> residue, string name) => residue.Find(atom => atom.Name.Atom == name);
}
