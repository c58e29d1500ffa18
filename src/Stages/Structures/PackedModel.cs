namespace SidechainLR.Stages.Structures;

/// <summary>The side chains of one assignment, relaxed and ready to write.</summary>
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

/// <summary>A position's residue, with its χ angles in degrees; null for those it lacks. A blank chain or insertion code is empty.</summary>
internal sealed record PackedResidue(
    int Position, string Chain, int Number, string InsertionCode, string AminoAcid, double? Chi1, double? Chi2, double? Chi3, double? Chi4);

/// <summary>Two atoms that are too close, and their distance in Å.</summary>
internal sealed record Clash(ClashingAtom First, ClashingAtom Second, double Distance);

/// <summary>An atom as the output names it.</summary>
internal sealed record ClashingAtom(string Chain, int Number, string InsertionCode, string Residue, string Atom)
{
    /// <summary>Such as <c>A:45:TRP</c>.</summary>
    public string ResidueLabel => $"{new ResidueId(Chain, Number, InsertionCode)}:{Residue}";

    public static ClashingAtom Of(PlannedResidue residue, string atom) =>
        new(residue.Id.Chain, residue.Id.Number, residue.Id.InsertionCode, residue.Target?.Name ?? residue.Source.Name, atom);
}
