using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Reads LINK, SSBOND and CONECT records.</summary>
internal static class PdbBondRecords
{
    private const int SerialWidth = 5;
    private const int FirstSerial = 6;

    // Beyond this column, files of old versions list hydrogen bonds and salt bridges.
    private const int SerialsEnd = 31;

    private const int SymmetryWidth = 6;
    private const int FirstSymmetry = 59;
    private const int SecondSymmetry = 66;

    /// <summary>Of CONECT records, only the pairs that join an amino acid to another residue.</summary>
    public static List<BondRecord> Read(PdbFile file)
    {
        var records = new List<BondRecord>();
        Dictionary<int, (Residue Residue, string Atom)?>? atoms = null;
        for (int index = 0; index < file.LineCount; index++)
        {
            ReadOnlySpan<char> line = file.Line(index);
            if (line.StartsWith("CONECT"))
            {
                AddPairs(Serials(line), index, atoms ??= AtomsBySerial(file), records);
            }
            else if (line is ['L' or 'S', ..] && ReadNamed(line, index) is { } record)
            {
                records.Add(record);
            }
        }

        return records;
    }

    /// <summary>The 1-based lines that are meant as LINK or SSBOND, but whose columns name no two residues.</summary>
    public static IEnumerable<int> Unreadable(PdbFile file) =>
        from index in Enumerable.Range(0, file.LineCount)
        where (file.Line(index).StartsWith("LINK") || file.Line(index).StartsWith("SSBOND")) && ReadNamed(file.Line(index), index) is null
        select index + 1;

    /// <summary>The atom of a CONECT record, then those bonded to it. Empty if the first is unreadable.</summary>
    public static List<int> Serials(ReadOnlySpan<char> line)
    {
        var serials = new List<int>();
        for (int start = FirstSerial; start < SerialsEnd && (start == FirstSerial || serials.Count > 0); start += SerialWidth)
        {
            if (Hybrid36.TryParse(PdbFile.Field(line, start, SerialWidth), out int serial))
            {
                serials.Add(serial);
            }
        }

        return serials;
    }

    public static int? SerialOf(ReadOnlySpan<char> atomRecord) =>
        Hybrid36.TryParse(atomRecord.Slice(FirstSerial, SerialWidth), out int serial) ? serial : null;

    private static BondRecord? ReadNamed(ReadOnlySpan<char> line, int index)
    {
        ReadOnlySpan<char> record = PdbFile.RecordName(line);
        if (record is not ("LINK" or "LINKR" or "SSBOND")
            || PdbColumns.Of(record) is not [var first, var second]
            || first.Id(line) is not { } firstId
            || second.Id(line) is not { } secondId)
        {
            return null;
        }

        // Refmac writes the name of the link where the symmetry operators belong.
        ReadOnlySpan<char> firstOperator = PdbFile.Field(line, FirstSymmetry, SymmetryWidth).Trim();
        ReadOnlySpan<char> secondOperator = PdbFile.Field(line, SecondSymmetry, SymmetryWidth).Trim();
        bool hasOperators = !firstOperator.ContainsAnyExceptInRange('0', '9') && !secondOperator.ContainsAnyExceptInRange('0', '9');
        bool isBridge = record is "SSBOND";
        return new BondRecord(
            new NamedAtom(firstId, first.ResidueName(line), isBridge ? "SG" : first.AtomName(line)),
            new NamedAtom(secondId, second.ResidueName(line), isBridge ? "SG" : second.AtomName(line)),
            index)
        {
            IsToSymmetryMate = hasOperators && BondRecord.Differ(firstOperator, secondOperator),
        };
    }

    /// <summary>A serial that stands twice names no atom.</summary>
    private static Dictionary<int, (Residue, string)?> AtomsBySerial(PdbFile file)
    {
        var atoms = new Dictionary<int, (Residue, string)?>();
        foreach (Residue residue in file.Residues)
        {
            foreach (Atom atom in residue.Atoms)
            {
                if (SerialOf(file.Line(atom.Record)) is { } serial && !atoms.TryAdd(serial, (residue, atom.Name)))
                {
                    atoms[serial] = null;
                }
            }
        }

        return atoms;
    }

    private static void AddPairs(List<int> serials, int index, Dictionary<int, (Residue Residue, string Atom)?> atoms, List<BondRecord> to)
    {
        static bool IsOfSideChain((Residue Residue, string Atom) end) =>
            AminoAcid.Named(end.Residue.Name) is not null && !ResidueNames.IsBackboneHeavy(end.Atom);
        static NamedAtom Named((Residue Residue, string Atom) end) => new(end.Residue.Id, end.Residue.Name, end.Atom);

        foreach (int serial in serials.Skip(1))
        {
            if (atoms.GetValueOrDefault(serials[0]) is { } first && atoms.GetValueOrDefault(serial) is { } second
                && first.Residue != second.Residue && (IsOfSideChain(first) || IsOfSideChain(second)))
            {
                to.Add(new BondRecord(Named(first), Named(second), index) { IsBySerial = true });
            }
        }
    }
}
