using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>
/// Reads the PDB format, version 3.3. Also accepted: any foreign line, left-aligned atom names, four-letter residue
/// names, two-letter chains, hybrid-36 numbers, and atom records that end after the coordinates.
/// </summary>
internal sealed class PdbFile : StructureFile
{
    private const int CoordinatesEnd = 54;

    private readonly string _text;
    private readonly bool _hasLongChains;
    private readonly List<int> _lineStarts = [0];

    public PdbFile(string text, string fileName, ResidueCollector collector, string? altLoc)
    {
        _text = text;
        for (int start = 0; start < text.Length;)
        {
            start = (text.IndexOf('\n', start) is >= 0 and int end ? end : text.Length) + 1;
            _lineStarts.Add(start);
        }

        _hasLongChains = Enumerable.Range(0, LineCount).Any(index => ShowsLongChain(Line(index)));
        bool hasEnded = false;
        for (int index = 0; index < LineCount && !HasLaterModels; index++)
        {
            ReadOnlySpan<char> line = Line(index);
            ReadOnlySpan<char> record = RecordName(line);
            if (record is "TER")
            {
                collector.EndChain();
            }

            if (record is "ATOM" or "HETATM")
            {
                HasLaterModels = hasEnded;
                if (!hasEnded)
                {
                    ReadAtom(line, index, fileName, collector);
                    FirstAtomLine = FirstAtomLine < 0 ? index : FirstAtomLine;
                    ModelEnd = index + 1;
                }
            }
            else if (record is "ENDMDL" or "MODEL" or "END")
            {
                hasEnded = FirstAtomLine >= 0;
            }
            else if (ModelEnd == index && index > 0 && (record is "TER" || IsAtomDetail(record)))
            {
                ModelEnd++;
            }
            else if (IsDisplacedAtom(line))
            {
                throw new InputException(
                    fileName, index + 1, "blanks or stray characters stand before this atom record; PDB records start in column 1");
            }
        }

        Residues = collector.Finish(altLoc);
        Warnings.AddList(
            "record of a bond passed through unread, since its columns are not aligned",
            PdbBondRecords.Unreadable(this).Select(line => $"line {line}"));
    }

    public int LineCount => _lineStarts.Count - 1;

    public int FirstAtomLine { get; } = -1;

    /// <summary>The line after the first model's last atom, with that atom's ANISOU and TER.</summary>
    public int ModelEnd { get; }

    /// <summary>Columns 1 to 6, trimmed. A serial number of six digits may run into "ATOM".</summary>
    public static ReadOnlySpan<char> RecordName(ReadOnlySpan<char> line) =>
        line.StartsWith("ATOM") && (line.Length == 4 || !char.IsAsciiLetter(line[4])) ? "ATOM" : Field(line, 0, 6).TrimEnd();

    /// <summary>Records that add to the atom before them.</summary>
    public static bool IsAtomDetail(ReadOnlySpan<char> record) => record is "ANISOU" or "SIGATM" or "SIGUIJ";

    /// <summary>As much of a field as the line has.</summary>
    public static ReadOnlySpan<char> Field(ReadOnlySpan<char> line, int start, int length) =>
        start >= line.Length ? [] : line.Slice(start, Math.Min(length, line.Length - start));

    /// <summary>Column 21 holds the fourth letter of a force field's residue name, or else the first of a long chain id.</summary>
    public bool HasLongResidueName(ReadOnlySpan<char> line) => line[20] != ' ' && (line[21] == ' ' || !_hasLongChains);

    public ReadOnlySpan<char> Line(int index) => _text.AsSpan(_lineStarts[index], _lineStarts[index + 1] - 1 - _lineStarts[index]);

    protected override List<BondRecord> ReadBondRecords() => PdbBondRecords.Read(this);

    protected override string? CheckEnd(string fileName) => Truncation.Check(this, _text.EndsWith('\n'), fileName);

    protected override void Write(TextWriter writer, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels) =>
        new PdbWriter(this, writer).Write(models, keepLaterModels);

    // Taking it for a foreign line would lose the atom in silence. One that is commented out is meant to be lost.
    private static bool IsDisplacedAtom(ReadOnlySpan<char> line) =>
        line.Length >= CoordinatesEnd && !char.IsAsciiLetter(line[0]) && line[0] is not ('#' or '!' or ';')
        && (line[..24].Contains("ATOM  ", StringComparison.Ordinal) || line[..24].Contains("HETATM", StringComparison.Ordinal));

    // "HISEA" may be HISE of chain A or HIS of chain EA, but "LEUEA" settles it for the whole file.
    private static bool ShowsLongChain(ReadOnlySpan<char> line) =>
        line.Length >= CoordinatesEnd && line[20] != ' ' && line[21] != ' ' && RecordName(line) is "ATOM"
        && AminoAcid.Named(line[17..20].ToString()) is not null && AminoAcid.Named(line[17..21].ToString()) is null;

    private void ReadAtom(ReadOnlySpan<char> line, int index, string fileName, ResidueCollector collector)
    {
        if (line.Length < CoordinatesEnd)
        {
            throw new InputException(
                fileName,
                index + 1,
                $"the atom record ends at column {line.Length}, before its coordinates do (column 54); "
                + "is the file cut off, or are its columns not aligned?");
        }

        // Simulation programs let a fifth digit run into the insertion code.
        bool hasFiveDigits = char.IsAsciiDigit(line[26]) && char.IsAsciiDigit(line[22]);
        if (!Hybrid36.TryParse(line[22..(hasFiveDigits ? 27 : 26)], out int number))
        {
            throw new InputException(
                fileName, index + 1, $"expected a residue number in columns 23-26, found {Latin1Text.Quote(line[22..26])}");
        }

        Span<float> xyz = stackalloc float[3];
        for (int axis = 0; axis < 3; axis++)
        {
            ReadOnlySpan<char> field = line.Slice(30 + (8 * axis), 8);
            if (!TryParseCoordinate(field, out xyz[axis]))
            {
                throw new InputException(fileName, index + 1, $"columns {31 + (8 * axis)}-{38 + (8 * axis)}: {BadCoordinate(field)}");
            }
        }

        // Old files have a line number where the element now stands.
        ReadOnlySpan<char> element = Field(line, 76, 2);
        bool hasElement = !element.ContainsAnyInRange('0', '9');
        int nameEnd = HasLongResidueName(line) ? 21 : 20;
        collector.Add(
            new ResidueId(collector.Word(line[nameEnd..22]), number, hasFiveDigits ? "" : collector.Word(line[26..27])),
            collector.Word(Field(line, 72, 4)),
            collector.UpperWord(line[17..nameEnd]),
            isHetero: line[0] == 'H',
            new Atom(
                collector.UpperWord(line[12..16]),
                hasElement ? collector.UpperWord(element) : "",
                collector.Word(line[16..17]),
                new Vec3(xyz[0], xyz[1], xyz[2]),
                index,
                ParseBFactor(Field(line, 60, 6))));
    }
}
