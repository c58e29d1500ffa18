using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Sequences;
using SidechainLR.Store;

namespace SidechainLR.Stages.Targets;

/// <summary>An input file as it was found, or one of its designs or models.</summary>
/// <param name="Path">Absolute; links are not resolved.</param>
/// <param name="RelativeStart">Where in the path the part below the PATH argument starts.</param>
/// <param name="Size">Its length in bytes when it was found.</param>
/// <param name="IsNamed">It was a PATH argument itself, and so is never skipped.</param>
internal sealed record Target(string Path, int RelativeStart, long Size, bool IsNamed)
{
    // Text of numbers packs to about a fifth.
    private const int CompressionRatio = 5;

    /// <summary>The path below the PATH argument; for a file that was named, its name.</summary>
    public string RelativePath => Path[RelativeStart..];

    /// <summary>Null only for a named file whose extension is unknown, and for a format that is refused.</summary>
    public InputName? Input { get; } = InputName.Recognise(Path);

    public string FileName => Input?.FileName ?? System.IO.Path.GetFileName(Path);

    /// <summary>It is an assembly, PQR, PDBQT or BinaryCIF file that leaves its plain name to another, as x.pqr does to x.pdb.</summary>
    public bool KeepsExtension { get; init; }

    public string Name => Input is null ? FileName : Input.Target + (KeepsExtension ? Input.Extension : "");

    public Part Part { get; init; }

    /// <summary>Tells it from every other target: the path, and the number of its part.</summary>
    public string Label => Part.Label(Path, Part.Number);

    /// <summary>The 0-based model, where each is a part.</summary>
    public int? Model { get; init; }

    /// <summary>Its new sequence, if that is a design. The sequence file is then not read again.</summary>
    public Design? Design { get; init; }

    /// <summary>The number of its part if that is a design, and otherwise 0. Models share their output file and their shard.</summary>
    public int DesignNumber => Model is null ? Part.Number : 0;

    /// <summary>The sequence file that <c>--sequences</c> gives it, in place of any beside it.</summary>
    public string? SequencePath { get; init; }

    /// <summary>Only the structure is wanted, whatever sequence file it has.</summary>
    public bool IsWithoutSequence { get; init; }

    /// <summary>Why it cannot have the new sequence that was asked for.</summary>
    public InputException? SequenceFault { get; init; }

    /// <summary>The path without its extensions, to which the files that go with it add theirs.</summary>
    public string Stem => Path[..^FileName.Length] + (Input?.Target ?? FileName);

    public bool IsStructure => Input?.Format == InputFormat.Structure;

    /// <summary>A guess at the uncompressed size, by which targets are ordered and progress is measured.</summary>
    public long Weight => (IsCompressed(Input) ? Size * CompressionRatio : Size) / (Model is null ? 1 : Math.Max(Part.Count, 1));

    public static Target Named(string path, long size = 0) =>
        new(path, path.Length - System.IO.Path.GetFileName(path).Length, size, IsNamed: true);

    private static bool IsCompressed(InputName? name) =>
        name is not null && name.FileName.Length > name.Target.Length + name.Extension.Length;
}
