using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Two cysteines whose sulfurs are bonded, and the bond's length in Å.</summary>
internal sealed record OutputBridge(OutputResidue First, OutputResidue Second, float Length);

/// <summary>What the records outside the atom list must be brought into line with.</summary>
/// <remarks>A record speaks for all the models of a file, so a bond is claimed only if each of them has it.</remarks>
internal sealed class OutputChanges(IReadOnlyList<OutputResidue[]> models)
{
    private readonly ILookup<ResidueId, OutputResidue>?[] _byId = new ILookup<ResidueId, OutputResidue>?[models.Count];

    public OutputResidue[] First => models[0];

    /// <summary>The residues that are mutated or left out.</summary>
    public OutputResidue[] Changed { get; } = Array.FindAll(models[0], residue => residue.IsChanged);

    /// <summary>The residue that a record names, or null. The name may be empty.</summary>
    public OutputResidue? Find(ResidueId id, string name) => Named(0, new NamedAtom(id, name, "")).FirstOrDefault();

    /// <summary>Whether the written atoms have the bond that a record claims.</summary>
    public bool Holds(BondRecord record) => Enumerable.Range(0, models.Count).All(model => Measure(model, record) is not null);

    /// <summary>The length of a bond that holds, if one of its atoms is new, so that the record's is out of date.</summary>
    public float? NewLength(BondRecord record) => Measure(0, record) is (float length, true) ? length : null;

    /// <summary>Of the records that hold, the first for each pair of atoms. A file may have one for each alternate location.</summary>
    public HashSet<int> PlacesToKeep(IEnumerable<BondRecord> records) =>
    [
        .. records.Where(Holds)
            .DistinctBy(record => record.IsToSymmetryMate ? record : record with { Place = 0 })
            .Select(record => record.Place),
    ];

    /// <summary>The disulfides that none of the records declares.</summary>
    public List<OutputBridge> BridgesWithout(IEnumerable<BondRecord> records)
    {
        HashSet<(ResidueId, ResidueId)> declared = [.. records
            .Where(record => record is { First.Atom: "SG", Second.Atom: "SG", IsToSymmetryMate: false, IsContact: false })
            .SelectMany(record => ((ResidueId, ResidueId)[])[(record.First.Id, record.Second.Id), (record.Second.Id, record.First.Id)])];
        static NamedAtom Sulfur(OutputResidue residue) => new(residue.Source.Id, "", "SG");

        return Bridges(First).FindAll(bridge =>
            declared.Add((bridge.First.Source.Id, bridge.Second.Source.Id))
            && Holds(new BondRecord(Sulfur(bridge.First), Sulfur(bridge.Second), 0)));
    }

    /// <summary>All disulfides of a model, in its order.</summary>
    public static List<OutputBridge> Bridges(OutputResidue[] model)
    {
        OutputResidue[] cysteines =
            Array.FindAll(model, residue => ResidueNames.Standard(residue.Name) is "CYS" && residue.Find("SG") is not null);
        Vec3[] sulfurs = Array.ConvertAll(cysteines, residue => residue.Find("SG")!.Value.Position);
        var grid = new PointGrid(sulfurs);
        var near = new List<int>();
        var bridges = new List<OutputBridge>();
        for (int i = 0; i < sulfurs.Length; i++)
        {
            grid.Find(sulfurs[i], BondLengths.LongestDisulfide, near);
            foreach (int other in near.Where(other => other > i))
            {
                bridges.Add(new OutputBridge(cysteines[i], cysteines[other], sulfurs[i].DistanceTo(sulfurs[other])));
            }
        }

        return bridges;
    }

    /// <summary>Whether two atoms are near enough for a record to call them bonded.</summary>
    public static bool AreBonded(OutputResidue residue, OutputAtom atom, OutputResidue otherResidue, OutputAtom other) =>
        atom.Position.IsWithin(BondLengths.LongestDeclared(residue.ElementOf(atom), otherResidue.ElementOf(other)), other.Position);

    private IEnumerable<OutputResidue> Named(int model, NamedAtom named) =>
        (_byId[model] ??= models[model].ToLookup(residue => residue.Source.Id))[named.Id].Where(residue => named.IsIn(residue.Source));

    /// <summary>Null if the model lacks the bond.</summary>
    private (float Length, bool IsNew)? Measure(int model, BondRecord record)
    {
        foreach (OutputResidue first in Named(model, record.First))
        {
            foreach (OutputResidue second in Named(model, record.Second))
            {
                if (first.Find(record.First.Atom) is not { } atom || second.Find(record.Second.Atom) is not { } other)
                {
                    continue;
                }

                // A symmetry mate cannot be measured, and a base pair's or a salt bridge's length is anybody's choice.
                bool isNew = atom.NewName is not null || other.NewName is not null;
                float length = atom.Position.DistanceTo(other.Position);
                if (record.IsToSymmetryMate ? !isNew
                    : record.IsContact ? !isNew || length < BondLengths.LongestContact
                    : AreBonded(first, atom, second, other))
                {
                    return (length, isNew);
                }
            }
        }

        return null;
    }
}
