using System.Globalization;
using System.Text;
using csFastFloat;
using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Files;

/// <summary>A PDB or mmCIF file: the residues of its first model, and all that is needed to write it again.</summary>
/// <remarks>The text is held as Latin-1, one character to a byte, so that whatever is passed through keeps its bytes.</remarks>
internal abstract class StructureFile
{
    public const string Marker = "Packed by SidechainLR";

    // Single precision still resolves 0.01 Å here.
    private const float LargestCoordinate = 100_000;

    public IReadOnlyList<Residue> Residues { get; protected init; } = [];

    /// <summary>Atoms follow the first model.</summary>
    public bool HasLaterModels { get; protected init; }

    public List<string> Warnings { get; } = [];

    /// <summary>The bonds between residues that the file declares.</summary>
    public IReadOnlyList<BondRecord> BondRecords => field ??= ReadBondRecords();

    /// <summary>About what the text and its atoms take in memory.</summary>
    public long HeldBytes { get; protected set; }

    /// <exception cref="InputException">The content is at fault.</exception>
    public static StructureFile Read(Stream raw, string fileName, string? altLoc, ReadOptions options) =>
        StructureText.Read(raw, fileName, options).Parse(altLoc);

    /// <summary>Reads the text of a <see cref="StructureText"/>.</summary>
    /// <exception cref="InputException">The content is at fault.</exception>
    public static StructureFile Parse(string text, string fileName, string? altLoc)
    {
        var collector = new ResidueCollector();
        StructureFile file = CifDocument.IsCif(text)
            ? new MmcifFile(text, fileName, collector, altLoc)
            : new PdbFile(text, fileName, collector, altLoc);
        if (file.Residues.Count == 0)
        {
            string cause = text.AsSpan().IsWhiteSpace() ? "the file is empty"
                : text.AsSpan().TrimStart().StartsWith('<') ? "this is an HTML or XML page, not a structure; download the file again"
                : "no atoms found: expected ATOM records (PDB) or an _atom_site table (mmCIF)";
            throw RefusedFormats.OfText(fileName, text) ?? new InputException(fileName, null, cause) { HasNothingToPack = true };
        }

        if (altLoc is not null && !collector.HasWantedAltLoc)
        {
            file.Warnings.Add($"no atom has the alternate location '{altLoc}', so asking for it has no effect");
        }

        if (file.CheckEnd(fileName) is { } doubt)
        {
            file.Warnings.Add(doubt);
        }

        file.HeldBytes = (long)Latin1Text.HeldBytesPerByte * text.Length;
        return file;
    }

    /// <summary>Writes the file with its first model replaced.</summary>
    /// <param name="output">Left open.</param>
    /// <param name="models">One or more; each has an entry for every one of <see cref="Residues"/>.</param>
    /// <param name="keepLaterModels">Whether the input's other models follow.</param>
    public void Write(Stream output, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        using var writer = new StreamWriter(output, Encoding.Latin1, 1 << 14, leaveOpen: true) { NewLine = "\n" };
        Write(writer, models, keepLaterModels);
    }

    protected static bool TryParseCoordinate(ReadOnlySpan<char> text, out float value)
    {
        text = text.Trim();
        value = 0;
        return !text.IsEmpty && FastFloatParser.TryParseFloat(text, out int used, out value) && used == text.Length
            && MathF.Abs(value) < LargestCoordinate;
    }

    protected static float ParseBFactor(ReadOnlySpan<char> text) => TryParseCoordinate(text, out float value) ? value : 0;

    protected static string BadCoordinate(ReadOnlySpan<char> text) =>
        string.Create(CultureInfo.InvariantCulture, $"expected a coordinate within ±{LargestCoordinate} Å, found {Latin1Text.Quote(text)}");

    protected abstract List<BondRecord> ReadBondRecords();

    /// <summary>See <see cref="Truncation"/>.</summary>
    protected abstract string? CheckEnd(string fileName);

    protected abstract void Write(TextWriter writer, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels);
}
