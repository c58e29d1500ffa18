using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Models;

/// <summary>The side chains of one assignment, refined and ready to write.</summary>
internal sealed class PackedModel(Contacts atoms, IReadOnlyList<PackedResidue> residues, IReadOnlyList<Clash> clashes)
{
    /// <summary>One for each position.</summary>
    public IReadOnlyList<PackedResidue> Residues => residues;

    /// <summary>
    /// Non-bonded heavy atoms, one of them in a packed or held side chain, that are closer than 0.6 of their summed
    /// van der Waals radii (2.04 Å for two carbons). Waters and metals do not count.
    /// </summary>
    public IReadOnlyList<Clash> Clashes => clashes;

    public Contacts Atoms => atoms;
}

/// <summary>Two atoms that are too close, and their distance in Å.</summary>
internal sealed record Clash(ClashingAtom First, ClashingAtom Second, double Distance)
{
    /// <summary>Such as <c>A:45:TRP - A:56:VAL</c>.</summary>
    public string ResiduePair => $"{First.ResidueLabel} - {Second.ResidueLabel}";
}

/// <summary>An atom as the output names it.</summary>
internal sealed record ClashingAtom(string Chain, int Number, string InsertionCode, string Residue, string Atom)
{
    /// <summary>Such as <c>A:45:TRP</c>.</summary>
    public string ResidueLabel => $"{new ResidueId(Chain, Number, InsertionCode)}:{Residue}";

    public static ClashingAtom Of(PlannedResidue residue, string atom) =>
        new(residue.Id.Chain, residue.Id.Number, residue.Id.InsertionCode, residue.Target?.Name ?? residue.Source.Name, atom);
}
