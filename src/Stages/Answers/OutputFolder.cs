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

    /// <param name="folder">An absolute path.</param>
    /// <param name="targets">The targets of all shards in order of path, so that every node gives a contested name to the same one.</param>
    /// <param name="catalog">What the store knows of earlier outputs.</param>
    public OutputFolder(string folder, IReadOnlyList<Target> targets, Catalog catalog)
    {
        _folder = folder;
        _catalog = catalog;
        _named = [.. targets.Where(target => target is { IsNamed: true, IsStructure: true }).Select(target => IdentityOf(target.Path))];
        IEnumerable<IGrouping<string, Target>> byOutput = targets.Where(target => target.Input is not null).GroupBy(PathFor);
        foreach (IGrouping<string, Target> rivals in byOutput.Where(group => group.Count() > 1))
        {
            // An earlier output that lies among the inputs is skipped, and so claims no name.
            Target? owner = rivals.FirstOrDefault(
                target => target.IsNamed || !target.IsStructure || !OwnOutput.IsPackedStructure(target.Path));
            _owners[rivals.Key] = (owner ?? rivals.First()).Path;
        }
    }

    /// <summary><c>a/x.pdb.gz</c> becomes <c>a/x.pdb</c>, and <c>a/y.cfn.gz</c> becomes <c>a/y.cfn.sol</c>.</summary>
    public static string FileNameFor(InputName name) => name.Target + name.Extension + (name.Format == InputFormat.Structure ? "" : ".sol");

    public string PathFor(Target target) => Path.Combine(_folder, Path.GetDirectoryName(target.RelativePath)!, FileNameFor(target.Input!));

    /// <summary>Why the target's file must not be written, or null if it may.</summary>
    public string? Objection(Target target)
    {
        string path = PathFor(target);
        if (_owners.TryGetValue(path, out string? owner) && owner != target.Path)
        {
            return $"{path} is not written for this file, because {owner} maps to it too; "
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
    public bool IsCurrent(Target target, KnownAnswer answer, CancellationToken cancellation) =>
        _catalog.Output(PathFor(target))?.AnswerId == answer.Id && IsAsWritten(PathFor(target), cancellation);

    /// <summary>Deletes the file of a target that no longer has an assignment, unless someone has changed it.</summary>
    /// <returns>Whether it did.</returns>
    /// <exception cref="IOException">The file could not be deleted.</exception>
    public bool Withdraw(Target target)
    {
        if (target.Input is null || !IsAsWritten(PathFor(target), CancellationToken.None) || Objection(target) is not null)
        {
            return false;
        }

        File.Delete(PathFor(target));
        return true;
    }

    /// <exception cref="IOException">The file could not be written.</exception>
    public OutputFile Write(Target target, Action<Stream> write)
    {
        string path = PathFor(target);
        AtomicFile.Write(path, write);
        return new OutputFile(path, HashingStream.HashOfFile(path, CancellationToken.None));
    }

    private static object IdentityOf(string path) => FileStatus.Of(path).Identity ?? (object)path;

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
