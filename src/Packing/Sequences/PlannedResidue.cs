using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

internal enum ResidueRole
{
    /// <summary>
    /// Written unchanged, and in the way of side chains: a ligand, an ion, a nucleotide, an amino acid that cannot be packed.
    /// </summary>
    Obstacle,

    /// <summary>Written unchanged, and ignored: a water, or a marker that is no atom.</summary>
    Water,

    /// <summary>A template residue that the target lacks.</summary>
    Dropped,

    /// <summary>Scored in one conformation: the input's, or that which makes a declared bond.</summary>
    Held,

    /// <summary>Given a new side chain.</summary>
    Packed,
}

/// <summary>A residue of the input, and what is to become of it.</summary>
internal sealed class PlannedResidue
{
    private const float FarthestAtom = 10;

    private Stem? _stem;

    public PlannedResidue(Residue source)
    {
        Source = source;
        Target = Original = AminoAcid.Named(source.Name);
        Role = ResidueNames.IsWater(source.Name) || source.Atoms.TrueForAll(source.IsVirtual) ? ResidueRole.Water : ResidueRole.Obstacle;
        ReadBackbone();
        IsMirrored = Original is not { IsGlycine: true } && Handedness.IsD(N, CA, C, source.Find("CB"));
    }

    public Residue Source { get; }

    public ResidueId Id => Source.Id;

    public ResidueId IdInFile => Source.IdInFile;

    /// <summary>Null unless the input has a standard amino acid here.</summary>
    public AminoAcid? Original { get; }

    public AminoAcid? Target { get; set; }

    public ResidueRole Role { get; set; }

    public Vec3? N { get; private set; }

    public Vec3? CA { get; private set; }

    public Vec3? C { get; private set; }

    /// <summary>Only for a residue with a target and a sound backbone.</summary>
    public Stem Stem => _stem ??= new Stem(Target!, N!.Value, CA!.Value, C!.Value);

    /// <summary>It is a link of a protein chain, standard or not.</summary>
    public bool IsPeptide { get; set; }

    /// <summary>A peptide bond joins it to the amino acid before it in the file.</summary>
    public bool FollowsPrevious { get; set; }

    public bool IsHeldBySequence { get; set; }

    /// <summary>A mutation names it, perhaps with the type that it has.</summary>
    public bool IsNamedByMutation { get; set; }

    /// <summary>The input has a D amino acid here, whatever its name.</summary>
    public bool IsMirrored { get; }

    /// <summary>The residues that a held side chain, its own or theirs, joins it to. They are not in its way.</summary>
    public List<PlannedResidue> Links { get; } = [];

    /// <summary>The one cysteine that it is to form a disulfide with.</summary>
    public PlannedResidue? BridgePartner { get; set; }

    /// <summary>For a packed cysteine whose disulfide the input has or declares, the atoms that close it if packing does not.</summary>
    public Vec3[]? BridgeAtoms { get; set; }

    /// <summary>For a held residue, the atoms that were built to make its bond, if they were.</summary>
    public Vec3[]? BuiltAtoms { get; set; }

    /// <summary>The one of <see cref="BuiltAtoms"/> whose place the bond's other atom takes.</summary>
    public int? LeavingAtom { get; set; }

    /// <summary>For a packed residue, an atom that a record declares bonded, and the place of what it is bonded to.</summary>
    public (int Atom, Vec3 Partner)? DeclaredContact { get; set; }

    /// <summary>The carbonyl oxygen, if the input lacks it.</summary>
    public Vec3? BuiltOxygen { get; set; }

    public bool IsMutated => Target != Original;

    /// <summary>The input's side chain is replaced.</summary>
    public bool IsRebuilt => Role == ResidueRole.Packed || BuiltAtoms is not null;

    /// <summary>It has a standard name but is something else, which packing would destroy unasked.</summary>
    public bool IsMisnamed => !IsMutated && !IsNamedByMutation && Original is { } kind && (IsMirrored || HasForeignAtoms(kind));

    public char Letter => Original?.Letter ?? Source.Letter;

    /// <summary>N, CA and C are there, and near enough to an amino acid's geometry to carry a side chain.</summary>
    public bool HasSoundBackbone => (N, CA, C) is ({ } n, { } alpha, { } c)
        && n.DistanceTo(alpha) is > 1 and < 2 && c.DistanceTo(alpha) is > 1 and < 2
        && (n - alpha).Unit().Dot((c - alpha).Unit()) is > -0.8f and < 0.2f;

    /// <summary>Takes N, CA and C from the source. To be called again after its atoms were moved.</summary>
    public void ReadBackbone()
    {
        N = Source.Find("N");
        CA = Source.Find("CA");
        C = Source.Find("C");
        _stem = null;
    }

    /// <summary>Judged by geometry alone: numbers may skip, repeat or run backwards.</summary>
    public bool IsBondedTo(PlannedResidue? previous) => (previous?.C, N) is ({ } c, { } n) && c.IsWithin(2, n);

    public bool IsLinkedTo(PlannedResidue other) => Links.Count > 0 && Links.Contains(other);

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
                || !position.IsWithin(FarthestAtom, i == 0 ? position : atoms[0]))
            {
                return null;
            }

            atoms[i] = position;
        }

        SideChainBuilder.AddHydrogens(kind, atoms);
        return atoms;
    }

    /// <summary>
    /// A force field's patch, such as a phosphate, adds atoms and keeps the name. Atoms of another amino acid do not count:
    /// renaming a residue is a common way to ask for a mutation.
    /// </summary>
    private bool HasForeignAtoms(AminoAcid kind)
    {
        if (Source.Atoms.Count <= kind.HeavyCount + 1)
        {
            return false;
        }

        List<Atom> side = Source.Atoms.FindAll(atom => Source.IsHeavy(atom) && !Source.IsBackbone(atom) && !ResidueNames.IsCap(atom.Name));
        return side.Count > kind.HeavyCount - AminoAcid.CB
            && side.Exists(atom => !AminoAcid.All.Any(other => other.AtomNames.Contains(atom.Name)));
    }
}
