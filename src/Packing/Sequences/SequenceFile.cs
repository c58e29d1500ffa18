using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;
using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Sequences;

/// <summary>A file that gives a structure a new sequence, or several designs. Its content tells its format. Thread-safe.</summary>
/// <param name="fileName">Its name without its folder, for messages.</param>
/// <param name="content">Its bytes as they were saved.</param>
internal sealed class SequenceFile(string fileName, byte[] content) : INewSequence
{
    private readonly Lazy<Parsed> _parsed = new(() => Parse(fileName, content));

    public string FileName => fileName;

    public byte[] Content => content;

    public SequenceRules Rules { get; init; }

    /// <summary>If not, <see cref="Designs"/> is empty for every structure.</summary>
    /// <exception cref="InputException">The content is at fault.</exception>
    public bool MayHoldDesigns => _parsed.Value is { Designs: not null } or { Alignment: null, Records.Count: > 1 };

    private bool IsCalledAlignment => Path.GetExtension(InputName.WithoutCompression(fileName)).ToUpperInvariant() is ".A3M" or ".ALN";

    /// <summary>Empty if the file is one new sequence by the rules for records and alignments.</summary>
    /// <exception cref="InputException">The content is at fault, or fits the structure in no way or in two.</exception>
    public IReadOnlyList<Design> Designs(IReadOnlyList<PlannedResidue> residues) => Interpret(residues).Designs ?? [];

    public Threading Thread(IReadOnlyList<PlannedResidue> residues) => Interpret(residues) switch
    {
        { Threading: { } threading } => threading,
        { Designs: [Design only] } => only.Thread(residues),
        var several => throw new InputException(
            fileName,
            several.Designs![1].Record.Line,
            $"there are {several.Designs.Count} designs, and this call takes one; 'sidechainlr run' packs each of them"),
    };

    private static Parsed Parse(string fileName, byte[] content)
    {
        using var raw = new MemoryStream(content);
        string text = Latin1Text.Decode(Latin1Text.ReadText(raw, fileName, new ReadOptions()));

        // MMseqs2 ends an alignment with a NUL, and DOS a file with Ctrl-Z.
        string[] lines = text.Replace("\uFEFF", "").TrimEnd('\n').TrimEnd('\0', '\u001A').Split('\n');
        List<FastaRecord>? rows = BlockAlignment.Recognises(lines) ? BlockAlignment.Read(lines, fileName)
            : Pir.Recognises(lines) ? Pir.Read(lines, fileName)
            : null;
        if (rows is not null)
        {
            return new Parsed(rows, rows.Count > 1 ? new Alignment(fileName, rows) : null, Designs: null);
        }

        List<FastaRecord> records = new Fasta(fileName).Read(lines);
        return new Parsed(records, Alignment: null, MpnnDesign.Among(records, fileName));
    }

    private Reading Interpret(IReadOnlyList<PlannedResidue> residues) => _parsed.Value switch
    {
        { Designs: { } designs } => new Reading(null, designs),
        { Alignment: { } alignment } => new Reading(alignment.Thread(residues), null),
        var fasta => InterpretRecords(fasta.Records, residues),
    };

    /// <summary>FASTA is a3m if it plainly is, else records for chains and pairs, else an alignment of many rows, else designs.</summary>
    private Reading InterpretRecords(List<FastaRecord> records, IReadOnlyList<PlannedResidue> residues)
    {
        List<Chain> chains = Chain.Split(residues);
        bool isSound = records.TrueForAll(record => record.Fault is null);
        bool isA3m = isSound && Alignment.IsA3m(records);
        bool isAligned = isSound && records.Count > 1 && Alignment.HaveOneLength(records);
        bool hasManyRows = isAligned && records.Count > 2 && records.Exists(record => record.HasGap || record.Says.IsTemplate);
        bool isSaidToBeOne = isA3m || (isAligned && IsCalledAlignment && !records.TrueForAll(record => record.Says.IsExplicit));
        Alignment? alignment = isSaidToBeOne || hasManyRows ? new Alignment(fileName, records) : null;
        bool hasTemplate = alignment is not null && new AlignmentMatching(alignment, chains).HasTemplate;
        if (isSaidToBeOne && hasTemplate)
        {
            return new Reading(alignment!.Thread(residues), null);
        }

        Reading? Otherwise() =>
            !hasTemplate && records.Count > 1 && PlainDesign.Among(records, this, chains) is { } designs ? new Reading(null, designs)
            : alignment is not null ? new Reading(alignment.Thread(residues), null)
            : null;

        // No chain takes more than a pair, and trying thousands of records as pairs takes seconds.
        // Any record passes for the template of a backbone of UNK, so there a pair must say that it is one.
        bool isUnknown = chains.TrueForAll(chain => chain.Residues.All(residue => residue.Letter == 'X'));
        bool isNoPair = isUnknown && records.Count != chains.Count && records.TrueForAll(record => record.Ungapped.Any(c => c != 'X'));
        var matching = new RecordMatching(fileName, residues);
        if ((records.Count > matching.MostRecords || isNoPair) && Otherwise() is { } reading)
        {
            return reading;
        }

        try
        {
            return new Reading(matching.Thread(records), null);
        }
        catch (InputException) when (!matching.IsAmbiguous)
        {
            if (Otherwise() is { } other)
            {
                return other;
            }

            throw;
        }
    }

    private sealed record Parsed(List<FastaRecord> Records, Alignment? Alignment, List<Design>? Designs);

    /// <summary>One new sequence, or else designs.</summary>
    private sealed record Reading(Threading? Threading, List<Design>? Designs);
}
