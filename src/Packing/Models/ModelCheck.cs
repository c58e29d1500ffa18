using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Models;

/// <summary>Compares a model, atom by atom as it is written, with its input. Each difference that needs saying is a warning.</summary>
/// <param name="plan">What was to become of each residue.</param>
/// <param name="records">The bonds that the input declares.</param>
/// <param name="model">One entry for each residue of the plan.</param>
internal sealed class ModelCheck(PackingPlan plan, IReadOnlyList<BondRecord> records, OutputResidue[] model)
{
    private readonly List<string> _warnings = [];

    public List<string> Run()
    {
        CheckResidues();
        _warnings.AddList("handedness inverted", model.Where(IsInverted).Select(residue => residue.Source));
        CheckBonds();
        CheckBridges();
        _warnings.AddList("atoms left dangling", DanglingWithin().Concat(DanglingLigands()).Distinct());
        CheckWaters();
        return _warnings;
    }

    private static bool HasNewSideChain(OutputResidue residue) => residue.Find("CB") is { NewName: not null };

    private static bool IsInverted(OutputResidue residue)
    {
        bool Differs(string centre, string first, string second, string third)
        {
            Vec3? Old(string atom) => residue.Source.Find(atom);
            Vec3? New(string atom) => residue.Find(atom)?.Position;
            int before = Handedness.Of(Old(centre), Old(first), Old(second), Old(third));
            return before != 0 && Handedness.Of(New(centre), New(first), New(second), New(third)) == -before;
        }

        // Valine has a CG1 and a CG2 too, named the other way round, so CB is compared only within one amino acid.
        bool hasChiralBeta = residue is { Name: "ILE" or "THR", IsChanged: false };
        return HasNewSideChain(residue) && (Differs("CA", "N", "C", "CB")
            || (hasChiralBeta && Differs("CB", "CA", residue.Name == "ILE" ? "CG1" : "OG1", "CG2")));
    }

    private void CheckResidues()
    {
        List<Residue> lost = [];
        List<Residue> diminished = [];
        HashSet<string> chains = [];
        foreach ((PlannedResidue planned, OutputResidue written) in plan.Residues.Zip(model))
        {
            Residue source = planned.Source;
            if (planned.Role == ResidueRole.Dropped || ResidueNames.IsWater(source.Name))
            {
                continue;
            }

            if (planned.IsPeptide && !written.IsDropped)
            {
                chains.Add(source.Id.Chain);
            }

            if (written.IsDropped || ResidueNames.Standard(written.Name) != (planned.Target?.Name ?? source.Name))
            {
                lost.Add(source);
            }
            else if (!planned.IsMutated && !planned.IsNamedByMutation && planned.LeavingAtom is null && HasLostAtoms(written))
            {
                diminished.Add(source);
            }
        }

        IEnumerable<string> before = plan.Residues.Where(residue => residue.IsPeptide).Select(residue => residue.Id.Chain);
        _warnings.AddList("chain left out whole", before.Except(chains).Select(chain => chain == "" ? "the one without an id" : chain));
        _warnings.AddList("residues lost or changed unasked", lost);
        _warnings.AddList("atoms that the residue's name does not allow are left out", diminished);
    }

    private static bool HasLostAtoms(OutputResidue residue) => residue.Atoms.Count < residue.Source.Atoms.Count
        && residue.Atoms.Count(atom => atom.NewName is not null || residue.Source.IsHeavy(atom.Source))
            < residue.Source.Atoms.Count(residue.Source.IsHeavy);

    private void CheckBonds()
    {
        var changes = new OutputChanges([model]);
        List<Bond> missing = [.. plan.Bonds.Where(bond => !changes.Holds(bond.AsRecord()))];
        ILookup<BondLoss?, Bond> broken = missing.ToLookup(bond => bond.Loss);
        _warnings.AddList("bond given up, since the sequence changes", broken[BondLoss.Sequence]);
        _warnings.AddList("bond given up, as the options ask", broken[BondLoss.Option]);
        _warnings.AddList("declared bond not made, since the backbone cannot reach", broken[BondLoss.Reach]);
        _warnings.AddList("bond missing from the model", broken[null]);

        // What is left are records of other atoms than those of side chains, and records that the input itself belies.
        static string Key(BondRecord record) => string.Join(' ', new[] { record.First, record.Second }
            .Select(end => $"{end.Id} {end.Atom}").Order(StringComparer.Ordinal));
        HashSet<string> told = [.. missing.Select(bond => Key(bond.AsRecord()))];
        _warnings.AddList(
            "record of a bond left out, since the atoms are absent or apart",
            records.Where(record => !record.IsContact && !changes.Holds(record) && told.Add(Key(record))));
    }

    private void CheckBridges()
    {
        Dictionary<Residue, Residue> partners = plan.Residues.Where(residue => residue.BridgePartner is not null)
            .ToDictionary(residue => residue.Source, residue => residue.BridgePartner!.Source);
        _warnings.AddList(
            "cysteines that were to stay apart are within bonding distance",
            from bridge in OutputChanges.Bridges(model)
            where (HasNewSideChain(bridge.First) || HasNewSideChain(bridge.Second))
                && partners.GetValueOrDefault(bridge.First.Source) != bridge.Second.Source
            select $"{bridge.First.Source.Id}:CYS - {bridge.Second.Source.Id}:CYS");
    }

    /// <summary>The input's atoms that a rebuilt residue keeps, though nothing of it is left near enough to carry them.</summary>
    private IEnumerable<string> DanglingWithin()
    {
        for (int place = 0; place < model.Length; place++)
        {
            OutputResidue residue = model[place];
            for (int i = 0; plan.Residues[place].IsRebuilt && i < residue.Atoms.Count; i++)
            {
                if (residue.Atoms[i] is { NewName: null, Name: not ("N" or "CA" or "C") } atom && !IsCarried(residue, i))
                {
                    yield return $"{residue.Source} {atom.Name}";
                }
            }
        }
    }

    private static bool IsCarried(OutputResidue residue, int atom)
    {
        Vec3 place = residue.Atoms[atom].Position;
        for (int other = 0; other < residue.Atoms.Count; other++)
        {
            if (other != atom && residue.Atoms[other].Position.IsWithin(BondLengths.LongestOrdinary, place))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The atoms of sugars, caps and other ligands that were bonded to an atom which a change of sequence took away.</summary>
    private IEnumerable<string> DanglingLigands()
    {
        OutputResidue[] changed = Array.FindAll(model, residue => residue.IsPeptide && residue.IsChanged);
        if (changed.Length == 0)
        {
            return [];
        }

        var ligands = new AtomIndex([.. model.Where(residue => !residue.IsPeptide).Select(residue => residue.Source)]);
        return from residue in changed
               from atom in residue.Source.Atoms
               where residue.Source.IsHeavy(atom) && residue.Find(atom.Name) is not { NewName: null }
               from near in ligands.Near(atom.Position, BondLengths.LongestOrdinary)
               where BondLengths.IsCovalent(residue.Source.ElementOf(atom), near.Residue.ElementOf(near.Atom))
               select $"{near.Residue} {near.Atom.Name}";
    }

    private void CheckWaters()
    {
        IEnumerable<OutputResidue> overlapped = WaterOverlaps.Find(model).Select(place => model[place]);
        foreach (IGrouping<bool, Residue> group in overlapped.GroupBy(water => water.IsDropped, water => water.Source))
        {
            List<Residue> waters = [.. group];
            string fate = group.Key ? "are left out" : "are kept";
            string count = waters.Count == 1 ? "1 water" : $"{waters.Count} waters";
            _warnings.Add($"waters that new side chains overlap {fate}: {count} ({WarningText.Join(waters)})");
        }
    }
}
