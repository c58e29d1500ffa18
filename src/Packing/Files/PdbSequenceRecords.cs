using System.Globalization;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Rewrites SEQRES, DBREF and SEQADV for the chains whose sequence changed.</summary>
/// <remarks>
/// After point mutations the chain is still its database's entry, and keeps the residues that have no coordinates. With a new
/// sequence it is another protein, of which only the modelled residues are known.
/// </remarks>
internal sealed class PdbSequenceRecords
{
    private const int NamesPerLine = 13;
    private const int FirstName = 19;
    private const int NameWidth = 4;

    private static readonly PdbColumns Difference = new(12, 16, 18);

    private readonly PdbFile _file;
    private readonly OutputChanges _changes;
    private readonly ILookup<string, OutputResidue> _changed;
    private readonly HashSet<string> _written = [];

    public PdbSequenceRecords(PdbFile file, OutputChanges changes)
    {
        _file = file;
        _changes = changes;
        _changed = changes.Changed.Where(residue => residue.IsPeptide).ToLookup(residue => residue.Source.Id.Chain);
    }

    /// <summary>What stands in place of a line; null if that is not about a changed sequence.</summary>
    public IEnumerable<string>? Replace(ReadOnlySpan<char> line)
    {
        if (ChainOf(line) is not { } chain || !_changed.Contains(chain))
        {
            return null;
        }

        return PdbFile.RecordName(line) switch
        {
            "SEQRES" => _written.Add(chain) ? Sequence(chain) : [],
            _ when !HasOnlyPointMutations(chain) => [],
            "SEQADV" when Difference.Id(line) is { } id && _changes.Find(id, Difference.ResidueName(line)) is { IsChanged: true } mutated =>
                Restated(line.ToString(), mutated),
            _ => null,
        };
    }

    /// <summary>A SEQADV record for each point mutation within the reach of a DBREF record, unless the residue had one.</summary>
    public IEnumerable<string> Differences() =>
        from chain in _changed
        where HasOnlyPointMutations(chain.Key)
        let known = Lines("SEQADV", chain.Key).Select(line => Difference.Id(line)).ToHashSet()
        let references = Lines("DBREF", chain.Key)
        from residue in chain
        where !known.Contains(residue.Source.Id) && AminoAcid.WithLetter(residue.Source.Letter) is not null
        from reference in references.Where(line => Covers(line, residue.Source.Id.Number)).Take(1)
        select DifferenceRecord(reference, residue);

    private static string? ChainOf(ReadOnlySpan<char> line) => PdbFile.RecordName(line) switch
    {
        "SEQRES" => PdbColumns.Text(line, 10, 2),
        "DBREF" or "DBREF1" or "DBREF2" => PdbColumns.Text(line, 11, 2),
        "SEQADV" => PdbColumns.Text(line, 15, 2),
        _ => null,
    };

    private static int? Number(string line, int column, int width) =>
        int.TryParse(PdbFile.Field(line, column, width), CultureInfo.InvariantCulture, out int number) ? number : null;

    private static bool Covers(string reference, int number) => Number(reference, 14, 4) <= number && number <= Number(reference, 20, 4);

    private static string DifferenceRecord(string reference, OutputResidue residue)
    {
        // The database's number follows from the chain's only if both ranges are as long.
        ResidueId id = residue.Source.Id;
        int? shift = Number(reference, 55, 5) - Number(reference, 14, 4);
        int? databaseNumber = shift == Number(reference, 62, 5) - Number(reference, 20, 4) ? id.Number + shift : null;
        string entry = PdbColumns.Text(reference, 7, 4);
        string database = $"{PdbColumns.Text(reference, 26, 4),-4} {PdbColumns.Text(reference, 33, 8),-9}";
        string original = AminoAcid.WithLetter(residue.Source.Letter)!.Name;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"SEQADV {entry,-4} {residue.Name}{id.Chain,2} {PdbColumns.NumberField(id)} {database} {original} {databaseNumber,5} ")
            + "ENGINEERED MUTATION";
    }

    // A mutation back to the database's residue leaves no difference.
    private static string[] Restated(string line, OutputResidue mutated) =>
        PdbColumns.Text(line, 39, 3) == mutated.Name ? [] : [line[..Difference.Name] + mutated.Name + line[(Difference.Name + 3)..]];

    private bool HasOnlyPointMutations(string chain) => _changed[chain].All(residue => residue.IsPointMutation);

    private List<string> Lines(string record, string chain) =>
    [
        .. from index in Enumerable.Range(0, _file.FirstAtomLine)
           where PdbFile.RecordName(_file.Line(index)).SequenceEqual(record) && ChainOf(_file.Line(index)) == chain
           select _file.Line(index).ToString(),
    ];

    private IEnumerable<string> Sequence(string chain)
    {
        OutputResidue[] modelled = Array.FindAll(_changes.First, residue => residue.Source.Id.Chain == chain && residue.IsPeptide);
        string[] names =
        [
            .. from line in Lines("SEQRES", chain)
               from place in Enumerable.Range(0, NamesPerLine)
               let name = PdbColumns.Text(line, FirstName + (place * NameWidth), 3)
               where name != ""
               select name,
        ];
        if (HasOnlyPointMutations(chain) && SequencePlaces.Find([.. modelled.Select(residue => residue.Source)], names) is { } places)
        {
            foreach ((OutputResidue residue, int place) in modelled.Zip(places).Where(pair => pair.First.IsChanged))
            {
                names[place] = residue.Name;
            }
        }
        else
        {
            names = [.. modelled.Where(residue => !residue.IsDropped).Select(residue => ResidueNames.Standard(residue.Name))];
        }

        // Some releases of gemmi take what the line before had beyond the end of a short one for more residues.
        return names.Select(name => name.PadLeft(3)).Chunk(NamesPerLine).Select((row, index) => string.Create(
            CultureInfo.InvariantCulture, $"SEQRES {index + 1,3}{chain,2} {names.Length,4}  {string.Join(' ', row),-61}"));
    }
}
