using System.Collections.Concurrent;
using SidechainLR.Formats.Inputs;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Disk;

namespace SidechainLR.Stages.Answers;

/// <summary>The folder of <c>--out</c>: where each target's file goes, and whether it may. Thread-safe.</summary>
internal sealed class OutputFolder
{
    private readonly string _folder;
    private readonly Catalog _catalog;
    private readonly Dictionary<string, string> _owners = [];
    private readonly HashSet<object> _named;
    private readonly ConcurrentDictionary<string, bool> _tidied = [];

    /// <param name="folder">An absolute path.</param>
    /// <param name="targets">The targets of all shards in order of path, so that every node gives a contested name to the same one.</param>
    /// <param name="catalog">What the store knows of earlier outputs.</param>
    public OutputFolder(string folder, IReadOnlyList<Target> targets, Catalog catalog)
    {
        _folder = folder;
        _catalog = catalog;
        _named = [.. targets.Where(target => target is { IsNamed: true, IsStructure: true }).Select(target => IdentityOf(target.Path))];
        IEnumerable<Target> writers = targets.Where(target => target is { Input: not null, Model: null or 0 });
        foreach (IGrouping<string, Target> rivals in writers.OrderBy(target => target.DesignNumber > 0).GroupBy(PathFor))
        {
            if (rivals.Count() == 1)
            {
                _owners[rivals.Key] = rivals.First().Path;
                continue;
            }

            // An earlier output that lies among the inputs is skipped, and so claims no name.
            Target? owner = rivals.FirstOrDefault(
                target => target.IsNamed || !target.IsStructure || !OwnOutput.IsPackedStructure(target.Path));
            _owners[rivals.Key] = (owner ?? rivals.First()).Path;
        }
    }

    /// <summary>
    /// The name that a target's files start with: <c>x.pdb</c> for <c>x.pdb.gz</c> or <c>x.pqr</c>, and <c>x_3.pdb</c> for its third part.
    /// </summary>
    /// <param name="name">The input's name.</param>
    /// <param name="target">The target's name, which may include the extension.</param>
    /// <param name="part">0 for none.</param>
    public static string FileNameFor(InputName name, string target, int part) =>
        (name.OutputExtension == name.Extension ? name.Target : target) + (part > 0 ? $"_{part}" : "") + name.OutputExtension;

    /// <summary><c>a/x.pdb.gz</c> becomes <c>a/x.pdb</c>, and <c>a/y.cfn.gz</c> becomes <c>a/y.cfn.sol</c>.</summary>
    public string PathFor(Target target) => PathFor(target, target.DesignNumber);

    /// <summary>Whether another file has the better claim to the name of the target's file.</summary>
    public bool IsOutranked(Target target) => _owners.TryGetValue(PathFor(target), out string? owner) && owner != target.Path;

    /// <summary>Why the target's file must not be written, or null if it may.</summary>
    public string? Objection(Target target)
    {
        string path = PathFor(target);
        if (IsOutranked(target))
        {
            return $"{path} is not written for this file, because {_owners[path]} maps to it too; "
                + "rename one of them, or run them with different --out";
        }

        if (!target.IsStructure || FileStatus.Of(path) is { Kind: FileKind.Missing } or { Kind: FileKind.Regular, Size: 0 })
        {
            return null;
        }

        bool isInput = IdentityOf(path).Equals(IdentityOf(target.Path)) || _named.Contains(IdentityOf(path));
        return isInput ? $"{path} is not written, because that would overwrite an input; choose another --out"
            : OwnOutput.IsPackedStructure(path) ? null
            : $"{path} is not written, because the file of that name is no output of sidechainlr; move it away, or choose another --out";
    }

    /// <summary>Whether the target's file is there, and holds this answer.</summary>
    public bool IsCurrent(Target target, long answerId, CancellationToken cancellation) =>
        _catalog.Output(PathFor(target))?.AnswerId == answerId && IsAsWritten(PathFor(target), cancellation);

    /// <summary>Whether a run wrote the target's file, and nobody has changed it since.</summary>
    public bool HasOwnFile(Target target) =>
        target.Input is not null && IsAsWritten(PathFor(target), CancellationToken.None) && Objection(target) is null;

    /// <summary>True for the first of a file's parts to ask.</summary>
    public bool ClaimTidying(Target target) => _tidied.TryAdd(target.Path, true);

    /// <summary>
    /// The files of parts that a target's file no longer has, unless someone has changed them or another target needs the name.
    /// </summary>
    public IEnumerable<string> Outdated(Target target) =>
        from part in _catalog.StaleParts(target.Path, target.Part.Count)
        let path = PathFor(target, part)
        where !_owners.ContainsKey(path) && _catalog.Output(path)?.AnswerId == _catalog.ForPath(target.Path, part)!.Id
            && IsAsWritten(path, CancellationToken.None)
        select path;

    /// <exception cref="IOException">The file could not be written.</exception>
    public OutputFile Write(Target target, Action<Stream> write)
    {
        string path = PathFor(target);
        AtomicFile.Write(path, write);
        return new OutputFile(path, HashingStream.HashOfFile(path, CancellationToken.None));
    }

    private static object IdentityOf(string path) => FileStatus.Of(path).Identity ?? (object)path;

    private string PathFor(Target target, int design) => Path.Combine(
        _folder,
        Path.GetDirectoryName(target.RelativePath)!,
        FileNameFor(target.Input!, target.Name, design) + (target.IsStructure ? "" : ".sol"));

    private bool IsAsWritten(string path, CancellationToken cancellation)
    {
        try
        {
            return _catalog.Output(path) is { } output && HashingStream.HashOfFile(path, cancellation) == output.ContentHash;
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            return false;
        }
    }
}
