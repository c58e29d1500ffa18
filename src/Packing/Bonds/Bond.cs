using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Bonds;

/// <summary>An atom of a residue of the input, which may lack it.</summary>
internal readonly record struct BondEnd(Residue Residue, string Atom)
{
    public Vec3? Position => Residue.Find(Atom);

    public NamedAtom Named => new(Residue.Id, Residue.Name, Atom);

    /// <summary>An atom that is absent can only be an amino acid's, whose name starts with its element.</summary>
    public string Element => Residue.IndexOf(Atom) is >= 0 and int index ? Residue.ElementOf(Residue.Atoms[index]) : Atom[..1];

    /// <summary>It is one of the atoms, from CB on, that packing would build.</summary>
    public bool IsOfSideChain =>
        AminoAcid.Named(Residue.Name) is { } kind && kind.AtomNames.IndexOf(Atom) is >= AminoAcid.CB and int index
        && index < kind.HeavyCount;

    public override string ToString() => $"{Residue} {Atom}";
}

/// <summary>A bond from a side chain, which is <see cref="First"/>, to another residue.</summary>
internal sealed class Bond(BondEnd first, BondEnd second)
{
    public BondEnd First => first;

    public BondEnd Second => second;

    /// <summary>The input's atoms have it. Otherwise a record declares it, and it is yet to be made.</summary>
    public bool IsShown { get; init; }

    /// <summary>One end lies in a symmetry mate, so the bond lasts only while neither moves.</summary>
    public bool IsToSymmetryMate { get; init; }

    /// <summary>Why the model will lack it, if that is known before packing.</summary>
    public BondLoss? Loss { get; set; }

    public bool IsDisulfide => first.Atom == "SG" && second is { Atom: "SG", IsOfSideChain: true } && !IsToSymmetryMate;

    public bool IsCovalent => BondLengths.IsCovalent(first.Element, second.Element);

    public BondRecord AsRecord() => new(first.Named, second.Named, Place: 0) { IsToSymmetryMate = IsToSymmetryMate };

    public override string ToString() => $"{first} - {second}";
}

internal enum BondLoss
{
    /// <summary>One of its residues is mutated or dropped.</summary>
    Sequence,

    /// <summary>An option frees or fixes one of its residues, or turns disulfides off.</summary>
    Option,

    /// <summary>No conformation on this backbone makes it.</summary>
    Reach,
}
