using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Options;

namespace SidechainLR.Packing.Sequences;

/// <summary>Decides what becomes of each residue, from the structure, its new sequence and the options.</summary>
internal sealed class PackingPlan
{
    private const int MostListed = 20;

    private readonly string _fileName;
    private readonly List<PlannedResidue> _peptides;
    private readonly List<string> _warnings = [];

    /// <exception cref="InputException">There is nothing to pack, or the sequence or an option does not fit the structure.</exception>
    public PackingPlan(
        IReadOnlyList<Residue> residues, string fileName, INewSequence? sequence, PackingOptions options,
        IReadOnlyList<BondRecord>? bonds = null)
    {
        _fileName = fileName;
        Residues = [.. residues.Select(residue => new PlannedResidue(residue))];
        _peptides = FindPeptides(Residues);
        RequireBackbone(_peptides, fileName);
        if (sequence is SequenceFile { Rules: not SequenceRules.SidechainLR } positional)
        {
            PositionalSequence.Apply(positional, _peptides, Warn);
        }
        else if (sequence is not null)
        {
            _warnings.AddRange(ProteinCopies(Residues).SelectMany(copy => sequence.Thread(copy).Apply()).Distinct());
            Warn("dropped, because the new sequence has a gap there", _peptides.FindAll(residue => residue.Role == ResidueRole.Dropped));
            _peptides.RemoveAll(residue => residue.Role == ResidueRole.Dropped);
        }

        HashSet<PlannedResidue> movable = Mutate(options.Mutations);
        IEnumerable<ResidueRange> singles = options.Fixed is null
            ? []
            : Selection.Parse(options.Fixed).Ranges.Where(range => range is { First: not null, Last: null });
        Warn(
            "named as fixed, but packed because a mutation names it too",
            [.. singles.SelectMany(range => range.Among(_peptides, residue => residue.IdInFile)).Intersect(movable)]);
        movable.UnionWith(Select(options.Movable, "movable"));
        AssignRoles(options, movable, Select(options.Fixed, "fixed"), bonds ?? []);
        if (!_peptides.Exists(residue => residue.Role is ResidueRole.Packed or ResidueRole.Held))
        {
            const string Cause = "every amino acid is dropped, is not a standard one, or is fixed without a complete side chain";
            throw new InputException(fileName, null, $"nothing to pack: {Cause}") { HasNothingToPack = true };
        }

        Warn("kept as fixed obstacles", Array.FindAll(Residues, residue => residue is { IsPeptide: false, Role: ResidueRole.Obstacle }));
        Warn("only one alternate location is kept", Array.FindAll(Residues, residue => residue.Source.HadAlternates));
    }

    /// <summary>One for each residue of the input.</summary>
    public PlannedResidue[] Residues { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    /// <summary>The input's bonds of side chains to other residues, whether they last or not.</summary>
    public IReadOnlyList<Bond> Bonds { get; private set; } = [];

    public bool ChangesSequence => Array.Exists(Residues, residue => residue.IsMutated || residue.Role == ResidueRole.Dropped);

    /// <summary>The residues that a new sequence is matched against.</summary>
    /// <exception cref="InputException">There is nothing to pack.</exception>
    public static PlannedResidue[] FirstCopy(IReadOnlyList<Residue> residues, string fileName)
    {
        PlannedResidue[] planned = [.. residues.Select(residue => new PlannedResidue(residue))];
        RequireBackbone(FindPeptides(planned), fileName);
        return ProteinCopies(planned).First();
    }

    /// <summary>Each copy in an assembly takes the new sequence by itself. Any other structure is one copy.</summary>
    private static IEnumerable<PlannedResidue[]> ProteinCopies(PlannedResidue[] residues) =>
        residues.GroupBy(residue => residue.Source.Copy, (_, copy) => copy.ToArray()).Where(copy => copy.Any(residue => residue.IsPeptide));

    /// <summary>
    /// An amino acid in HETATM records, or a residue of another name, counts only if a peptide bond makes it part of a chain.
    /// </summary>
    private static List<PlannedResidue> FindPeptides(PlannedResidue[] residues)
    {
        PlannedResidue[] solutes = Array.FindAll(residues, residue => residue.Role != ResidueRole.Water);
        var peptides = new List<PlannedResidue>();
        for (int i = 0; i < solutes.Length; i++)
        {
            PlannedResidue residue = solutes[i];
            bool isLinked = (i > 0 && residue.IsBondedTo(solutes[i - 1])) || (i + 1 < solutes.Length && solutes[i + 1].IsBondedTo(residue));
            bool isNamedSo = residue.Original is not null || residue.Source.Name == "UNK";
            residue.IsPeptide = (isNamedSo && !residue.Source.IsHetero) || (isLinked && residue.CA is not null)
                || residue.Source.Name == "MSE";
            if (residue.IsPeptide)
            {
                residue.FollowsPrevious = residue.IsBondedTo(peptides.Count > 0 ? peptides[^1] : null);
                peptides.Add(residue);
            }
        }

        return peptides;
    }

    private static void RequireBackbone(List<PlannedResidue> peptides, string fileName)
    {
        if (!peptides.Exists(residue => residue.HasSoundBackbone))
        {
            string cause = peptides.Count == 0 ? "the structure has no protein chain"
                : peptides.TrueForAll(residue => residue.N is null && residue.C is null)
                    ? "the chains have CA atoms only, and a side chain needs N, CA and C; rebuild the backbone first"
                : "no residue has N, CA and C atoms at an amino acid's distances (coordinates must be in Å)";
            throw new InputException(fileName, null, $"nothing to pack: {cause}") { HasNothingToPack = true };
        }
    }

    private HashSet<PlannedResidue> Mutate(IReadOnlyList<string> mutations)
    {
        var named = new Dictionary<PlannedResidue, Mutation>();
        foreach (Mutation mutation in Mutation.ParseAll(mutations))
        {
            foreach (PlannedResidue residue in Match(mutation.Residue, $"the mutation {mutation}"))
            {
                if (named.TryGetValue(residue, out Mutation? earlier) && earlier.Target != mutation.Target)
                {
                    throw Fault($"the mutations {earlier} and {mutation} contradict each other at {residue.Source}");
                }

                residue.Target = residue.HasSoundBackbone
                    ? mutation.Target
                    : throw Fault($"the mutation {mutation} cannot be built: {residue.Source} lacks a sound backbone of N, CA and C");
                residue.IsNamedByMutation = true;
                named[residue] = mutation;
            }
        }

        return [.. named.Keys];
    }

    private HashSet<PlannedResidue> Select(string? selection, string purpose) => selection is null
        ? []
        : [.. Selection.Parse(selection).Ranges.SelectMany(range => Match(range, $"the {purpose} selection '{range}'"))];

    private List<PlannedResidue> Match(ResidueRange range, string subject)
    {
        List<PlannedResidue> found = range.Among(_peptides, residue => residue.IdInFile);
        if (found.Count == 0)
        {
            IEnumerable<string> spans = _peptides.GroupBy(residue => residue.Id.Chain).Take(MostListed)
                .Select(chain => $"{chain.Key}:{chain.Min(residue => residue.Id.Number)}-{chain.Max(residue => residue.Id.Number)}");
            throw Fault($"{subject} matches no amino acid; the structure has {string.Join(", ", spans)}");
        }

        return found;
    }

    private void AssignRoles(
        PackingOptions options, HashSet<PlannedResidue> movable, HashSet<PlannedResidue> named, IReadOnlyList<BondRecord> bonds)
    {
        List<PlannedResidue> misnamed = [];
        List<PlannedResidue> broken = [];
        List<PlannedResidue> unknown = [];
        List<PlannedResidue> leftBare = [];
        List<PlannedResidue> rebuilt = [];
        foreach (PlannedResidue residue in _peptides)
        {
            bool isFixed = named.Contains(residue) || (options.Movable is not null && !options.HoldConserved);
            bool isToHold = isFixed || options.HoldConserved || residue.IsHeldBySequence;
            if (!residue.HasSoundBackbone || residue.Target is null)
            {
                (residue.Target is null ? unknown : broken).Add(residue);
                residue.Target = residue.Original;
            }
            else if (residue.IsMisnamed)
            {
                misnamed.Add(residue);
            }
            else if (residue.IsMutated || movable.Contains(residue))
            {
                residue.Role = ResidueRole.Packed;
            }
            else if (isToHold && residue.InputAtoms() is not null)
            {
                residue.Role = ResidueRole.Held;
            }
            else if (isFixed)
            {
                leftBare.Add(residue);
            }
            else
            {
                residue.Role = ResidueRole.Packed;
                rebuilt.AddRange(isToHold ? [residue] : []);
            }
        }

        if (options.HoldConserved && rebuilt.Count > 0
            && !_peptides.Exists(residue => residue is { Role: ResidueRole.Held, Target.ChiCount: > 0 }))
        {
            throw Fault("holding the conserved residues has no effect: none of them has a complete side chain in the input");
        }

        Warn("passed through, for lack of a sound backbone of N, CA and C", broken);
        Warn("passed through, not being one of the 20 standard amino acids", unknown);
        Warn("fixed, and passed through with an incomplete side chain", leftBare);
        Warn("passed through, being a D amino acid", misnamed.FindAll(residue => residue.IsMirrored));
        Warn("passed through, having more atoms than its name allows", misnamed.FindAll(residue => !residue.IsMirrored));
        Bonds = new BondPlan(Residues, bonds, movable, options.Disulfides, _warnings).Bonds;
        Warn("packed and not held, for lack of a complete side chain", rebuilt.FindAll(residue => residue.Role == ResidueRole.Packed));
        Warn("written without side-chain hydrogens", _peptides.FindAll(residue => residue.IsRebuilt
            && residue.Source.Atoms.Exists(
            atom => atom.Name.Contains("HB", StringComparison.Ordinal))));
    }

    private void Warn(string what, IReadOnlyList<PlannedResidue> residues) =>
        _warnings.AddList(what, residues.Select(residue => residue.Source));

    private InputException Fault(string cause) => new(_fileName, null, cause);
}
