using System.Globalization;

namespace SidechainLR.Packing.Files;

/// <summary>Writes the records before a PDB file's atoms in their order, brought into line with the models.</summary>
internal sealed class PdbHeader(PdbFile file, TextWriter writer, OutputChanges changes)
{
    private const string MarkerRecord = "REMARK 999 " + StructureFile.Marker;
    private const int LengthColumn = 73;

    /// <summary>The records in the order that version 3.3 of the format gives them, as far as SSBOND, after those of CASP.</summary>
    private static readonly string[] Order =
    [
        "PFRMAT", "TARGET", "METHOD", "HEADER", "OBSLTE", "TITLE", "SPLIT", "CAVEAT", "COMPND", "SOURCE", "KEYWDS", "EXPDTA", "NUMMDL",
        "MDLTYP", "AUTHOR", "REVDAT", "SPRSDE", "JRNL", "REMARK", "DBREF", "DBREF1", "DBREF2", "SEQADV", "SEQRES", "MODRES", "FTNOTE",
        "HET", "HETNAM", "HETSYN", "FORMUL", "HELIX", "SHEET", "TURN", "SSBOND",
    ];

    private readonly Dictionary<int, BondRecord> _bonds =
        file.BondRecords.Where(record => !record.IsBySerial).ToDictionary(record => record.Place);

    private readonly PdbSequenceRecords _sequence = new(file, changes);
    private int _bridges;

    /// <param name="isFirstOfSeveral">The first model gets the number 1, in a MODEL record of its own if the input has none.</param>
    /// <param name="keepLaterModels">Whether the input's other models follow.</param>
    public void Write(bool isFirstOfSeveral, bool keepLaterModels)
    {
        int modelLine = Enumerable.Range(0, file.FirstAtomLine).FirstOrDefault(index => RecordAt(index) is "MODEL", file.FirstAtomLine);
        int markerLine = PlaceOf("REMARK", modelLine);
        int differencesLine = PlaceOf("SEQADV", modelLine);
        int bridgesLine = PlaceOf("SSBOND", modelLine);
        HashSet<int> keptBonds = changes.PlacesToKeep(_bonds.Values);
        for (int index = 0; index <= file.FirstAtomLine; index++)
        {
            WriteLines(index == markerLine ? [MarkerRecord] : []);
            WriteLines(index == differencesLine ? _sequence.Differences() : []);
            WriteLines(index == bridgesLine ? changes.BridgesWithout(_bonds.Values).Select(BridgeRecord) : []);
            ReadOnlySpan<char> record = RecordAt(index);
            if (index == modelLine && isFirstOfSeveral)
            {
                writer.WriteLine(ModelRecord(1));
            }
            else if (index == file.FirstAtomLine || file.Line(index).StartsWith(MarkerRecord) || (record is "NUMMDL" && !keepLaterModels))
            {
                continue;
            }
            else if (_sequence.Replace(file.Line(index)) is { } lines)
            {
                WriteLines(lines);
            }
            else if (!_bonds.TryGetValue(index, out BondRecord? bond) || keptBonds.Contains(index))
            {
                WriteIfStillTrue(file.Line(index), bond);
            }
        }
    }

    public static string ModelRecord(int number) => string.Create(CultureInfo.InvariantCulture, $"MODEL     {number,4}");

    private ReadOnlySpan<char> RecordAt(int index) => PdbFile.RecordName(file.Line(index));

    /// <summary>The line before which a new record goes: that after the last one which the format puts no later.</summary>
    private int PlaceOf(string record, int end)
    {
        var earlier = Order[..(Array.IndexOf(Order, record) + 1)].ToHashSet().GetAlternateLookup<ReadOnlySpan<char>>();
        while (end > 0 && !earlier.Contains(RecordAt(end - 1)))
        {
            end--;
        }

        return end;
    }

    private void WriteLines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            writer.WriteLine(line);
        }
    }

    private string BridgeRecord(OutputBridge bridge)
    {
        static string Cysteine(OutputResidue residue) => $"CYS{residue.Source.Id.Chain,2} {PdbColumns.NumberField(residue.Source.Id)}";

        return string.Create(
            CultureInfo.InvariantCulture,
            $"SSBOND{++_bridges,4} {Cysteine(bridge.First)}   {Cysteine(bridge.Second)}{"",23}  1555   1555 {bridge.Length,5:F2}");
    }

    private void WriteIfStillTrue(ReadOnlySpan<char> line, BondRecord? bond)
    {
        ReadOnlySpan<char> record = PdbFile.RecordName(line);
        PdbColumns[] places = bond is not null || changes.Changed.Length > 0 ? PdbColumns.Of(record) : [];
        if (places.Length == 0)
        {
            writer.WriteLine(line);
            return;
        }

        char[] patched = line.ToArray();
        foreach (PdbColumns columns in places)
        {
            if (columns.Id(line) is not { } id || changes.Find(id, columns.ResidueName(line)) is not { } residue)
            {
                continue;
            }

            if (residue.IsDropped || (residue.IsChanged && record is "MODRES" or "HET"))
            {
                return;
            }

            if (residue.IsChanged)
            {
                residue.Name.CopyTo(patched.AsSpan(columns.Name));
            }

            // The conformer that was chosen is written without its label.
            if (record.StartsWith("LINK") && residue.Find(columns.AtomName(line)) is { } atom && !residue.HasLabel(atom))
            {
                patched[columns.AltLoc] = ' ';
            }
        }

        if (bond is not null && record is "SSBOND")
        {
            string.Create(CultureInfo.InvariantCulture, $"{++_bridges,4}").CopyTo(patched.AsSpan("SSBOND".Length));
        }

        if (bond is not null && changes.NewLength(bond) is { } length
            && float.TryParse(PdbFile.Field(line, LengthColumn, 5), CultureInfo.InvariantCulture, out _))
        {
            writer.Write(patched.AsSpan(0, LengthColumn));
            writer.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{length,5:F2}"));
            return;
        }

        writer.WriteLine(patched);
    }
}
