using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>Decides how each bond of a side chain is kept or made, and takes the residues concerned out of packing.</summary>
/// <remarks>
/// A bond that the atoms show is kept by holding its side chains. One that is only declared is made here, and what was built is
/// then held. A disulfide that rotamers can close is packed instead, with those atoms to fall back on.
/// </remarks>
internal sealed class BondPlan
{
    // From CA, a side chain and what it could overlap lie within this many Å.
    private const float Surroundings = 11;

    // The library's rotamers are only starts here, so those of an extended backbone serve for all.
    private const float StartPhi = -100 * Angles.Degree;
    private const float StartPsi = 140 * Angles.Degree;

    private readonly Dictionary<Residue, PlannedResidue> _planned;
    private readonly IReadOnlySet<PlannedResidue> _movable;
    private readonly Lazy<AtomIndex> _index;
    private readonly HashSet<PlannedResidue> _held = [];

    /// <param name="residues">All residues, with the roles that the sequence and the options give them.</param>
    /// <param name="records">The bonds that the file declares.</param>
    /// <param name="movable">The residues that the user named to be packed.</param>
    /// <param name="disulfides">Whether cysteines may be bridged.</param>
    /// <param name="warnings">Gets what the user should know.</param>
    public BondPlan(
        PlannedResidue[] residues,
        IReadOnlyList<BondRecord> records,
        IReadOnlySet<PlannedResidue> movable,
        bool disulfides,
        List<string> warnings)
    {
        Residue[] sources = Array.ConvertAll(residues, residue => residue.Source);
        _planned = residues.ToDictionary(residue => residue.Source);
        _movable = movable;
        _index = new Lazy<AtomIndex>(() => new AtomIndex(sources), LazyThreadSafetyMode.None);
        Bonds = InputBonds.Find(sources, records, _index);
        foreach (Bond bond in Bonds)
        {
            bond.Loss = Settle(bond, disulfides);
            if (bond.Loss != BondLoss.Sequence && Turns(bond.First) && bond.Second.Position is { } partner)
            {
                PlannedResidue residue = _planned[bond.First.Residue];
                residue.DeclaredContact ??= (residue.Target!.AtomNames.IndexOf(bond.First.Atom), partner);
            }
        }

        bool IsOnLigand(PlannedResidue residue) => residue.Links.Exists(other => !other.IsPeptide);
        void Warn(string what, Func<PlannedResidue, bool> applies) =>
            warnings.AddList(what, residues.Where(applies).Select(residue => residue.Source));

        Warn("held, being bonded to a ligand", residue => _held.Contains(residue) && IsOnLigand(residue));
        Warn("held, being bonded to another residue", residue => _held.Contains(residue) && !IsOnLigand(residue));
        Warn("built to make a declared bond, and held so", residue => residue.BuiltAtoms is not null);
        if (disulfides)
        {
            new BridgePlan(residues, _index).PairTheRest(warnings);
        }

        MissingOxygens.Build(residues, _index, warnings);
    }

    /// <summary>Those of the input, whether they last or not.</summary>
    public List<Bond> Bonds { get; }

    private static bool IsSite(PlannedResidue residue) => residue.Role is ResidueRole.Packed or ResidueRole.Held;

    private static void Link(PlannedResidue first, PlannedResidue second)
    {
        first.Links.Add(second);
        second.Links.Add(first);
    }

    private BondLoss? Settle(Bond bond, bool disulfides)
    {
        if (!Remains(bond.First) || !Remains(bond.Second))
        {
            return BondLoss.Sequence;
        }

        PlannedResidue first = _planned[bond.First.Residue];
        PlannedResidue second = _planned[bond.Second.Residue];
        if (bond.IsDisulfide && !disulfides && (Turns(bond.First) || Turns(bond.Second)))
        {
            return BondLoss.Option;
        }

        if (bond.IsDisulfide && IsSite(first) && IsSite(second))
        {
            return Bridge(bond, first, second);
        }

        if (!bond.IsDisulfide && (IsFreed(bond.First) || IsFreed(bond.Second)))
        {
            return BondLoss.Option;
        }

        return bond.IsShown ? Keep(bond) : Make(bond);
    }

    private bool Remains(BondEnd end) => _planned[end.Residue] is { Role: not ResidueRole.Dropped } residue
        && (!residue.IsMutated || ResidueNames.IsBackboneHeavy(end.Atom));

    /// <summary>Whether packing would move the atom.</summary>
    private bool Turns(BondEnd end) => _planned[end.Residue].Role == ResidueRole.Packed && end.IsOfSideChain;

    private bool IsFreed(BondEnd end) => Turns(end) && _movable.Contains(_planned[end.Residue]);

    private BondLoss? Keep(Bond bond)
    {
        foreach (BondEnd end in (BondEnd[])[bond.First, bond.Second])
        {
            if (Turns(end))
            {
                // A side chain that gave up an atom for its bond is incomplete, and can only be an obstacle.
                PlannedResidue residue = _planned[end.Residue];
                residue.Role = residue.InputAtoms() is null ? ResidueRole.Obstacle : ResidueRole.Held;
                _held.Add(residue);
            }
        }

        if (!bond.IsToSymmetryMate)
        {
            Link(_planned[bond.First.Residue], _planned[bond.Second.Residue]);
        }

        return null;
    }

    private BondLoss? Make(Bond bond)
    {
        // A metal draws its ligands by the energy.
        if (!bond.IsCovalent || bond.IsToSymmetryMate)
        {
            return null;
        }

        if (ArmOf(bond.First) is not { } first || ArmOf(bond.Second) is not { } second)
        {
            return null;
        }

        if (Build(first, second) is not { } built)
        {
            return first.Stem is null && second.Stem is null ? null : BondLoss.Reach;
        }

        HoldBuilt(_planned[bond.First.Residue], first, built.First);
        HoldBuilt(_planned[bond.Second.Residue], second, built.Second);
        Link(_planned[bond.First.Residue], _planned[bond.Second.Residue]);
        return null;
    }

    private static void HoldBuilt(PlannedResidue residue, Arm arm, Vec3[] atoms)
    {
        if (arm.Stem is not null)
        {
            residue.Role = ResidueRole.Held;
            residue.BuiltAtoms = atoms;
            residue.LeavingAtom = arm.Leaving;
        }
    }

    private BondLoss? Bridge(Bond bond, PlannedResidue first, PlannedResidue second)
    {
        if (first.BridgePartner is not null || second.BridgePartner is not null)
        {
            return null;
        }

        (Vec3[] First, Vec3[] Second)? input = bond.IsShown && (first.InputAtoms(), second.InputAtoms()) is ({ } one, { } other)
            ? (one, other)
            : null;
        bool isSound = input is { } shown && BridgeGeometry.IsClosed(shown.First, shown.Second);
        (Vec3[] First, Vec3[] Second)? built = isSound ? null : Build(ArmOf(bond.First)!, ArmOf(bond.Second)!);
        if ((built ?? input) is not { } atoms)
        {
            return bond.IsShown ? Keep(bond) : Turns(bond.First) || Turns(bond.Second) ? BondLoss.Reach : BondLoss.Option;
        }

        first.BridgePartner = second;
        second.BridgePartner = first;
        if (!Turns(bond.First) && !Turns(bond.Second))
        {
            return null;
        }

        if (BridgeSearch.IsWithinReach(first.Stem, second.Stem))
        {
            first.BridgeAtoms = first.Role == ResidueRole.Packed ? atoms.First : null;
            second.BridgeAtoms = second.Role == ResidueRole.Packed ? atoms.Second : null;
            return null;
        }

        return built is null ? Keep(bond) : Make(bond);
    }

    /// <summary>Null for an atom that is absent and will not be built.</summary>
    private Arm? ArmOf(BondEnd end)
    {
        PlannedResidue residue = _planned[end.Residue];
        if (Turns(end))
        {
            AminoAcid kind = residue.Target!;
            return new Arm(residue.Stem, end.Atom, RotamerLibrary.Lookup(kind, StartPhi, StartPsi, isCis: false, isBridged: false));
        }

        if (residue.BuiltAtoms is { } built && end.IsOfSideChain)
        {
            return new Arm(end.Element, built[residue.Target!.AtomNames.IndexOf(end.Atom)], built.Take(residue.Target.HeavyCount));
        }

        IEnumerable<Vec3> heavy = end.Residue.Atoms.Where(end.Residue.IsHeavy).Select(atom => atom.Position);
        return end.Position is { } place ? new Arm(end.Element, place, heavy) : null;
    }

    private (Vec3[] First, Vec3[] Second)? Build(Arm first, Arm second)
    {
        IEnumerable<Vec3> obstacles =
            from stem in new[] { first.Stem, second.Stem }.OfType<Stem>()
            from near in _index.Value.Near(stem.CA, Surroundings)
            let residue = _planned[near.Residue]
            where residue.Role != ResidueRole.Dropped && (!residue.IsRebuilt || near.Residue.IsBackbone(near.Atom))
            select near.Atom.Position;
        return first.Stem is null && second.Stem is null ? null : BondBuilder.Build(first, second, obstacles);
    }
}
