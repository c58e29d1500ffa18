using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Sites;

/// <summary>An amino acid whose side chain is packed or held.</summary>
internal sealed class Site(int index, AtomGroup group)
{
    /// <summary>Its place in <see cref="PreparedStructure.Sites"/>.</summary>
    public int Index => index;

    /// <summary>Its backbone.</summary>
    public AtomGroup Group => group;

    public PlannedResidue Residue => group.Residue;

    public AminoAcid Kind { get; } = group.Residue.Target!;

    public Vec3 N { get; } = group.Residue.N!.Value;

    public Vec3 CA { get; } = group.Residue.CA!.Value;

    public Vec3 C { get; } = group.Residue.C!.Value;

    /// <summary>At its ideal place.</summary>
    public Vec3 Beta { get; } = group.Atoms[^1].Position;

    /// <summary>The input's atoms if it is held; otherwise null.</summary>
    public Vec3[]? HeldAtoms { get; } = group.Residue is { Role: ResidueRole.Held } held ? held.BuiltAtoms ?? held.InputAtoms() : null;

    /// <summary>Every group that any of its rotamers could feel, its own included.</summary>
    public AtomGroup[] Neighbours { get; set; } = [];

    /// <summary>The atoms of ligands and nucleic acids that its rotamers could touch, other than of one that it is bonded to.</summary>
    public TypedAtom[] Obstacles { get; set; } = [];

    public MetalIon[] Metals { get; set; } = [];

    /// <summary>The one cysteine that it may form a bridge with.</summary>
    public Site? Partner { get; set; }

    /// <summary>See <see cref="BackboneContext"/>.</summary>
    public float[] Context { get; set; } = [];

    /// <summary>Null unless the input's side chains count as evidence, and it has one here.</summary>
    public InputSideChain? Input { get; set; }

    /// <summary>What the network is told about trusting the input; empty without evidence, and in the first round.</summary>
    public float[] TrustSigns { get; set; } = [];

    /// <summary>Equal for sites with χ angles whose atoms are of the same types.</summary>
    public int BatchKey => (Kind.Index * AtomTypes.Count) + (int)TypeOf(0);

    /// <summary>Most probable first. A held site has them too: its conformation is scored against them.</summary>
    public Rotamer[] Rotamers { get; set; } = [];

    /// <summary>The input's conformation, scored like a rotamer; empty unless the site is held.</summary>
    public Rotamer[] Held { get; set; } = [];

    /// <summary>What the solver chooses from.</summary>
    public Rotamer[] Choices => HeldAtoms is null ? Rotamers : Held;

    /// <summary>Whether a bond between the two holds both side chains.</summary>
    public bool IsHeldBy(Site other) => HeldAtoms is not null && other.HeldAtoms is not null && Residue.IsLinkedTo(other.Residue);

    /// <summary>The type of the i-th atom beyond CB.</summary>
    public AtomType TypeOf(int i) => Partner is null ? Kind.Atoms[i].Type : AtomType.DisulfideS;

    /// <summary>Builds the heavy atoms.</summary>
    public void Build(in Conformation shape, Span<Vec3> atoms)
    {
        (atoms[AminoAcid.N], atoms[AminoAcid.CA], atoms[AminoAcid.C]) = (N, CA, C);
        SideChainBuilder.Build(Kind, shape, atoms);
    }

    /// <summary>With the polar hydrogens.</summary>
    public Vec3[] AtomsOf(in Conformation shape)
    {
        var atoms = new Vec3[Kind.AtomCount];
        Build(shape, atoms);
        SideChainBuilder.AddHydrogens(Kind, atoms);
        return atoms;
    }

    public Vec3[] AtomsOfChoice(int choice) => HeldAtoms ?? AtomsOf(Rotamers[choice].Shape);
}
