namespace SidechainLR.Packing.Sequences;

/// <summary>What gives a structure one new sequence: a file, or one of the designs in it.</summary>
internal interface INewSequence
{
    /// <summary>Finds the letter of each residue, and changes none of them.</summary>
    /// <param name="residues">All those of one model, with its peptides marked.</param>
    /// <exception cref="Formats.Inputs.InputException">The sequence is malformed, or does not fit.</exception>
    Threading Thread(IReadOnlyList<PlannedResidue> residues);
}
