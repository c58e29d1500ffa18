using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

internal enum ResidueRole
{
    /// <summary>
    /// Written unchanged, and in the way of side chains: a ligand, an ion, a nucleotide, an amino acid that cannot be packed.
    /// </summary>
    Obstacle,

    /// <summary>Written unchanged, and ignored.</summary>
    Water,

    /// <summary>A template residue that the target lacks.</summary>
    Dropped,

    /// <summary>Written unchanged, and scored in that conformation.</summary>
    Held,

    /// <summary>Given a new side chain.</summary>
    Packed,
}

/// <summary>A residue of the input, and what is to become of it.</summary>
internal sealed class PlannedResidue
{
    public PlannedResidue(Residue source)
    {
        Source = source;
        Target = Original = AminoAcid.Named(source.Name);
        Role = ResidueNames.IsWater(source.Name) ? ResidueRole.Water : ResidueRole.Obstacle;
        N = source.Find("N");
        CA = source.Find("CA");
        C = source.Find("C");
    }

    public Residue Source { get; }

    public ResidueId Id => Source.Id;

    /// <summary>Null unless the input has a standard amino acid here.</summary>
    public AminoAcid? Original { get; }

    public AminoAcid? Target { get; set; }

    public ResidueRole Role { get; set; }

    public Vec3? N { get; }

    public Vec3? CA { get; }

    public Vec3? C { get; }

    /// <summary>It is a link of a protein chain, standard or not.</summary>
    public bool IsPeptide { get; set; }

    /// <summary>A peptide bond joins it to the amino acid before it in the file.</summary>
    public bool FollowsPrevious { get; set; }

    public bool IsHeldBySequence { get; set; }

    /// <summary>The ligand that its side chain is bonded to, if it is held for that reason.</summary>
    public PlannedResidue? BondedLigand { get; set; }

    public bool IsMutated => Target != Original;

    public char Letter => Original?.Letter ?? ResidueNames.ParentLetter(Source.Name);

    /// <summary>N, CA and C are there, and near enough to an amino acid's geometry to carry a side chain.</summary>
    public bool HasSoundBackbone => (N, CA, C) is ({ } n, { } alpha, { } c)
        && n.DistanceTo(alpha) is > 1 and < 2 && c.DistanceTo(alpha) is > 1 and < 2
        && (n - alpha).Unit().Dot((c - alpha).Unit()) is > -0.8f and < 0.2f;

    /// <summary>Judged by geometry alone: numbers may skip, repeat or run backwards.</summary>
    public bool IsBondedTo(PlannedResidue? previous) => (previous?.C, N) is ({ } c, { } n) && c.IsWithin(2, n);

    /// <summary>The input's atoms in the numbering of <see cref="AminoAcid"/>, or null if one is missing.</summary>
    public Vec3[]? InputAtoms()
    {
        if (Original is not { } kind)
        {
            return null;
        }

        var atoms = new Vec3[kind.AtomCount];
        for (int i = 0; i < kind.HeavyCount; i++)
        {
            // CHARMM and GROMACS call isoleucine's CD1 "CD".
            string name = kind.AtomNames[i];
            if ((Source.Find(name) ?? (kind.Name == "ILE" && name == "CD1" ? Source.Find("CD") : null)) is not { } position
                || !position.IsWithin(10, i == 0 ? position : atoms[0]))
            {
                return null;
            }

            atoms[i] = position;
        }

        SideChainBuilder.AddHydrogens(kind, atoms);
        return atoms;
    }
}
