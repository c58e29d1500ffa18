using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;
using csFastFloat;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Streams;

namespace SidechainLR.Packing.Files;

/// <summary>A PDB or mmCIF file: the residues of its first model, and all that is needed to write it again.</summary>
/// <remarks>The text is held as Latin-1, one character to a byte, so that whatever is passed through keeps its bytes.</remarks>
internal abstract class StructureFile
{
    public const string Marker = "Packed by SidechainLR";
    public const int MostBytes = 1 << 29;

    private const int HeldBytesPerByte = 6;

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

        file.HeldBytes = (long)HeldBytesPerByte * text.Length;
        return file;
    }

    /// <summary>Decompressed and decoded, with LF ending its lines.</summary>
    public static string ReadText(Stream raw, string fileName, ReadOptions options) => WithLineFeeds(ReadBytes(raw, fileName, options));

    /// <summary>Decompressed and decoded, with a character for each byte.</summary>
    public static string ReadBytes(Stream raw, string fileName, ReadOptions options)
    {
        using Stream source = InputStreams.OpenText(raw, fileName);
        var bytes = new ArrayBufferWriter<byte>(1 << 16);
        while (source.Read(bytes.GetSpan(1 << 14)) is > 0 and int read)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            bytes.Advance(read);
            if (bytes.WrittenCount > MostBytes)
            {
                throw new InputException(fileName, null, $"the text is longer than the limit of {MostBytes >> 20} MB for a structure");
            }

            if (bytes.FreeCapacity < 1 << 14)
            {
                options.Reserve?.Invoke(3L * bytes.Capacity);
            }
        }

        options.Reserve?.Invoke((long)HeldBytesPerByte * bytes.WrittenCount);
        return Encoding.Latin1.GetString(bytes.WrittenSpan);
    }

    public static string WithLineFeeds(string text) => text.Contains('\r') ? text.Replace("\r\n", "\n").Replace('\r', '\n') : text;

    /// <summary>Writes the file with its first model replaced.</summary>
    /// <param name="output">Left open.</param>
    /// <param name="models">One or more; each has an entry for every one of <see cref="Residues"/>.</param>
    /// <param name="keepLaterModels">Whether the input's other models follow.</param>
    public void Write(Stream output, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels)
    {
        using var writer = new StreamWriter(output, Encoding.Latin1, 1 << 14, leaveOpen: true) { NewLine = "\n" };
        Write(writer, models, keepLaterModels);
    }

    /// <summary>What a writer puts into a stream, with a character for each byte.</summary>
    public static string TextOf(Action<Stream> write)
    {
        using var output = new MemoryStream();
        write(output);
        return Encoding.Latin1.GetString(output.GetBuffer(), 0, (int)output.Length);
    }

    /// <summary>What a piece of the text means: UTF-8 if its bytes are valid as that, and otherwise Latin-1.</summary>
    public static string Decode(ReadOnlySpan<char> text)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(text.ToArray());
        return Utf8.IsValid(bytes) && !text.ContainsAnyExceptInRange('\0', '\xFF') ? Encoding.UTF8.GetString(bytes) : text.ToString();
    }

    /// <summary>A piece of the input, short and printable enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"'{string.Concat(Decode(text).Trim().Take(24).Select(c => char.IsControl(c) ? '?' : c))}'";

    protected static bool TryParseCoordinate(ReadOnlySpan<char> text, out float value)
    {
        text = text.Trim();
        value = 0;
        return !text.IsEmpty && FastFloatParser.TryParseFloat(text, out int used, out value) && used == text.Length
            && MathF.Abs(value) < LargestCoordinate;
    }

    protected static string BadCoordinate(ReadOnlySpan<char> text) =>
        string.Create(CultureInfo.InvariantCulture, $"expected a coordinate within ±{LargestCoordinate} Å, found {Quote(text)}");

    protected abstract List<BondRecord> ReadBondRecords();

    /// <summary>See <see cref="Truncation"/>.</summary>
    protected abstract string? CheckEnd(string fileName);

    protected abstract void Write(TextWriter writer, IReadOnlyList<OutputResidue[]> models, bool keepLaterModels);
}
