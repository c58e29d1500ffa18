using SidechainLR.Formats.Inputs;

namespace SidechainLR.Stages.Targets;

/// <summary>An input file as it was found.</summary>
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

    /// <summary>Null only for a named file whose extension is unknown.</summary>
    public InputName? Input { get; } = InputName.Recognise(Path);

    public string FileName => Input?.FileName ?? System.IO.Path.GetFileName(Path);

    public string Name => Input?.Target ?? FileName;

    public bool IsStructure => Input?.Format == InputFormat.Structure;

    /// <summary>A guess at the uncompressed size, by which targets are ordered and progress is measured.</summary>
    public long Weight => IsCompressed(Input) ? Size * CompressionRatio : Size;

    public static Target Named(string path, long size = 0) =>
        new(path, path.Length - System.IO.Path.GetFileName(path).Length, size, IsNamed: true);

    private static bool IsCompressed(InputName? name) =>
        name is not null && name.FileName.Length > name.Target.Length + name.Extension.Length;
}
