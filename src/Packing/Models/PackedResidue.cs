namespace SidechainLR.Packing;

/// <summary>A packed residue, with its χ angles as they are written, in degrees.</summary>
public sealed record PackedResidue
{
    internal PackedResidue()
    {
    }

    /// <summary>The place of its model, from 1. Only <see cref="ModelHandling.Each"/> gives others than the first.</summary>
    public int Model { get; internal init; } = 1;

    /// <summary>Its 0-based place among the packed residues of its model.</summary>
    public int Position { get; internal init; }

    /// <summary>Empty for a blank chain.</summary>
    public string Chain { get; internal init; } = "";

    /// <summary>As in the input.</summary>
    public int Number { get; internal init; }

    /// <summary>Empty if there is none.</summary>
    public string InsertionCode { get; internal init; } = "";

    /// <summary>The three-letter name, after any mutation.</summary>
    public string AminoAcid { get; internal init; } = "";

    /// <summary>χ1, or null if the amino acid has none.</summary>
    public double? Chi1 { get; internal init; }

    /// <summary>χ2, or null if the amino acid has none.</summary>
    public double? Chi2 { get; internal init; }

    /// <summary>χ3, or null if the amino acid has none.</summary>
    public double? Chi3 { get; internal init; }

    /// <summary>χ4, or null if the amino acid has none.</summary>
    public double? Chi4 { get; internal init; }
}
