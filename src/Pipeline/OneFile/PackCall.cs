using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Stages.Conversion;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store.Disk;

namespace SidechainLR.Pipeline.OneFile;

/// <summary>A packed structure as it is to be written.</summary>
/// <param name="Text">As Latin-1, a character for each byte.</param>
/// <param name="Result">Its energy and residues.</param>
/// <param name="Warnings">Those of the packing, and of the conversion.</param>
internal sealed record PackedFile(string Text, PackingResult Result, IReadOnlyList<string> Warnings);

/// <summary>One structure in and one out, with no store. A path of <c>-</c> is standard input or output.</summary>
internal sealed record PackCall(string Input, string Output, PackingOptions Options)
{
    public const string Pipe = "-";

    public string? Sequence { get; init; }

    public SequenceRules SequenceRules { get; init; }

    public string? FixedAtoms { get; init; }

    /// <summary>Null takes it from the output's extension or, failing that, from the input.</summary>
    public StructureFormat? Format { get; init; }

    private IEnumerable<string> Sources => new[] { Input, Sequence, FixedAtoms }.OfType<string>();

    /// <summary>Reads and packs. Nothing is written yet, so a failure leaves the output as it was.</summary>
    /// <exception cref="UsageException">The call is at fault.</exception>
    /// <exception cref="PackingException">An input is at fault, or cannot be read.</exception>
    public PackedFile Pack()
    {
        StructureFormat? format = WantedFormat();
        RequireDistinctFiles();
        try
        {
            PackingOptions options = Options with { FixedAtoms = ReadFixedAtoms() };
            SequenceFile? sequence = ReadSequence();
            PackingResult result = Read(Input, stream => Packer.Pack(stream, NameOf(Input), sequence, options, CancellationToken.None));
            List<string> warnings = [.. result.Warnings, .. options.FixedAtoms?.Warnings.Select(text => $"{FixedAtoms}: {text}") ?? []];
            if (!result.IsOptimal)
            {
                warnings.Add("the time limit ended the search, so this packing is not proven to be the best");
            }

            string text = format is { } wanted ? FormatConverter.Convert(result.RawText, wanted, NameOf(Input), warnings) : result.RawText;
            return new PackedFile(text, result, warnings);
        }
        catch (InputException fault)
        {
            throw new PackingException(fault.Message, fault);
        }
    }

    private static string NameOf(string path) => path == Pipe ? "standard input" : path;

    private static T Read<T>(string path, Func<Stream, T> read)
    {
        try
        {
            using Stream stream = path == Pipe
                ? Console.OpenStandardInput()
                : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return read(stream);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            string cause = Directory.Exists(path) ? "it is a folder; 'sidechainlr run' takes those" : FileFaults.Describe(fault);
            throw new PackingException($"{NameOf(path)} cannot be read: {cause}", fault);
        }
    }

    private StructureFile? ReadFixedAtoms() => FixedAtoms is { } path
        ? Read(path, stream => StructureFile.Read(stream, NameOf(path), Options.AltLoc, new ReadOptions()))
        : null;

    private string? SequenceFileName()
    {
        if (!Directory.Exists(Sequence))
        {
            return Sequence;
        }

        Target target = new SequenceSource(Sequence).Attach(Target.Named(Path.GetFullPath(Input)));
        const string Nameless = "a folder of sequences needs a structure with a name like x.pdb";
        return target.SequencePath ?? throw target.SequenceFault ?? new InputException(NameOf(Input), null, Nameless);
    }

    private SequenceFile? ReadSequence() => SequenceFileName() is not { } path ? null : Read(path, stream =>
    {
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return new SequenceFile(NameOf(path), bytes.ToArray()) { Rules = SequenceRules };
    });

    private StructureFormat? WantedFormat()
    {
        string plain = PackOutput.IsGzip(Output) ? Path.GetFileNameWithoutExtension(Output) : Output;
        string extension = Path.GetExtension(plain);
        StructureFormat? named = extension.ToUpperInvariant() switch
        {
            ".PDB" or ".ENT" => StructureFormat.Pdb,
            ".CIF" or ".MMCIF" => StructureFormat.Mmcif,
            ".PQR" or ".PDBQT" or ".BCIF" or ".MMTF" or ".GRO" or ".MOL2"
                or ".XZ" or ".BZ2" or ".ZIP" or ".ZST" or ".CFN" or ".WCSP" or ".UAI" =>
                throw new UsageException($"{Output}: a {extension} file cannot be written; name a .pdb or a .cif, with or without .gz."),
            _ => null,
        };
        return named is null || Format is null || named == Format
            ? named ?? Format
            : throw new UsageException($"--format contradicts the extension of {Output}.");
    }

    private void RequireDistinctFiles()
    {
        if (Sources.Append(Output).Any(string.IsNullOrEmpty))
        {
            throw new UsageException("A file's name is empty.");
        }

        if (Sources.Count(path => path == Pipe) > 1)
        {
            throw new UsageException("Only one of the inputs can be standard input.");
        }

        FileStatus output = Output == Pipe ? default : FileStatus.Of(Output);
        if (output.Kind == FileKind.Folder)
        {
            throw new UsageException($"{Output} is a folder; name the file to write.");
        }

        if (output.Kind == FileKind.Regular && Sources.Any(path => path != Pipe && FileStatus.IsSameFile(path, Output)))
        {
            throw new UsageException($"{Output} is an input itself; name another file.");
        }
    }
}
