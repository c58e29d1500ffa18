using System.IO.Enumeration;
using SidechainLR.Formats.Inputs;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store.Disk;

namespace SidechainLR.Stages;

/// <summary>Finds the targets under the PATH arguments. The result depends on names alone, not on the order of a listing.</summary>
internal sealed class DiscoverStage
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private readonly Dictionary<string, Target> _targets = [];
    private readonly HashSet<object> _visited = [];
    private readonly Queue<(string Folder, int RelativeStart)> _linkedFolders = [];
    private readonly HashSet<string> _fastaStems = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<string> _faults = [];
    private readonly HashSet<(ulong, ulong)> _ownFiles;
    private readonly string _store;
    private readonly CancellationToken _cancellation;
    private readonly Shard? _shard;
    private readonly bool _hasSequences;

    /// <param name="paths">Files and folders that exist.</param>
    /// <param name="store">The store's absolute path. Neither it nor this process's log is ever a target.</param>
    /// <param name="cancellation">Ends the search early.</param>
    /// <param name="shard">Other shards' targets are only listed, with no size: a cluster's nodes would all ask about every file.</param>
    /// <param name="hasSequences">The run has <c>--sequences</c>, so sequence files of any format belong to it.</param>
    public DiscoverStage(
        IEnumerable<string> paths, string store, CancellationToken cancellation, Shard? shard = null, bool hasSequences = false)
    {
        _hasSequences = hasSequences;
        _store = store;
        _cancellation = cancellation;
        _shard = shard;
        _ownFiles = [.. new[] { store, "/dev/stdout", "/dev/stderr" }
            .Select(FileStatus.Of).Where(file => file is { Kind: FileKind.Regular, Identity: not null })
            .Select(file => file.Identity!.Value)];
        foreach (string path in paths.Select(path => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))))
        {
            if (Directory.Exists(path))
            {
                Walk(path, Path.EndsInDirectorySeparator(path) ? path.Length : path.Length + 1);
            }
            else
            {
                AddFile(path, relativeStart: null);
            }
        }

        // Links come last, so that a folder that can be reached both ways keeps its real name.
        while (_linkedFolders.TryDequeue(out (string Folder, int RelativeStart) link))
        {
            Walk(link.Folder, link.RelativeStart);
        }

        Targets = WithDistinctNames([.. _targets.Values.OrderBy(target => target.Path, StringComparer.Ordinal)]);
    }

    /// <summary>In order of path.</summary>
    public IReadOnlyList<Target> Targets { get; }

    /// <summary>Files in the folders whose extension is that of no input.</summary>
    public int Ignored { get; private set; }

    /// <summary>Folders that could not be listed.</summary>
    public IReadOnlyList<string> Faults => _faults;

    /// <summary>If not, no <c>x.fasta</c> lies beside the structure. The listing tells, so a cluster's nodes need not ask.</summary>
    public bool MayHaveFasta(Target structure) => structure.IsNamed || _fastaStems.Contains(structure.Stem);

    // Where x.pqr meets x.pdb, it is the target "x.pqr".
    private static Target[] WithDistinctNames(Target[] targets)
    {
        if (!Array.Exists(targets, target => target.Input is { IsDerived: true }))
        {
            return targets;
        }

        ILookup<string, string> extensions = targets.Select(target => target.Input).OfType<InputName>()
            .DistinctBy(name => (name.Target, name.Extension))
            .ToLookup(name => name.Target, name => name.Extension);
        return Array.ConvertAll(targets, target =>
            target.Input is { IsDerived: true } name && extensions[name.Target].Count() > 1
                ? target with { KeepsExtension = true }
                : target);
    }

    // A folder that cannot be examined goes by its path; listing it then tells what is wrong.
    private static object IdentityOf(string folder)
    {
        try
        {
            return FileStatus.Of(folder).Identity
                ?? (object)(Directory.ResolveLinkTarget(folder, returnFinalTarget: true)?.FullName ?? folder);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            return folder;
        }
    }

    private void Walk(string folder, int relativeStart)
    {
        if (_cancellation.IsCancellationRequested || !_visited.Add(IdentityOf(folder)))
        {
            return;
        }

        foreach (Entry entry in List(folder))
        {
            if (!entry.IsFolder)
            {
                AddFile(entry.Path, relativeStart);
            }
            else if (entry.IsLink)
            {
                _linkedFolders.Enqueue((entry.Path, relativeStart));
            }
            else
            {
                Walk(entry.Path, relativeStart);
            }
        }
    }

    // Hidden names are drafts, version control, snapshots and the "._x" forks of macOS.
    private List<Entry> List(string folder)
    {
        try
        {
            var entries = new FileSystemEnumerable<Entry>(folder, Describe, Everything)
            {
                ShouldIncludePredicate = (ref entry) => !entry.FileName.StartsWith('.'),
            };
            return [.. entries.OrderBy(entry => entry.Path, StringComparer.Ordinal)];
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            if (!FileFaults.IsAbsence(fault) || folder.Contains('\uFFFD', StringComparison.Ordinal))
            {
                string cause = FileFaults.IsAbsence(fault) ? "its name is not valid UTF-8; rename it" : FileFaults.Describe(fault);
                _faults.Add($"{folder}: the folder cannot be listed: {cause}");
            }

            return [];
        }

        static Entry Describe(ref FileSystemEntry entry) =>
            new(entry.ToFullPath(), entry.IsDirectory, entry.IsDirectory && entry.Attributes.HasFlag(FileAttributes.ReparsePoint));
    }

    private void AddFile(string path, int? relativeStart)
    {
        bool recognised = InputName.Recognise(path) is not null;
        if (path == _store || path.StartsWith(_store + "-", StringComparison.Ordinal) && !recognised)
        {
            return;
        }

        if (!recognised && relativeStart is not null && RefusedFormats.ByName(path) is null)
        {
            if (path.EndsWith(".fasta", StringComparison.OrdinalIgnoreCase))
            {
                _fastaStems.Add(Path.ChangeExtension(path, null));
            }

            Ignored += IsCompanion(path) ? 0 : 1;
            return;
        }

        bool isElsewhere = relativeStart is { } below && _shard?.Holds(path[below..]) == false;
        FileStatus file = isElsewhere || _cancellation.IsCancellationRequested ? default : FileStatus.Of(path);
        if (file.Identity is { } identity && _ownFiles.Contains(identity))
        {
            return;
        }

        if (relativeStart is { } start)
        {
            _targets.TryAdd(path, new Target(path, start, file.Size, IsNamed: false));
        }
        else if (recognised || !IsCompanion(path))
        {
            _targets[path] = _targets.TryGetValue(path, out Target? found) ? found with { IsNamed = true } : Target.Named(path, file.Size);
        }
    }

    // These go with an input, and come along when a user writes "folder/*".
    private bool IsCompanion(string path) => Path.GetExtension(path).ToUpperInvariant() is ".FASTA" or ".EVID" or ".SOL"
        || (_hasSequences && SequenceSource.StructureOf(path) is not null);

    private sealed record Entry(string Path, bool IsFolder, bool IsLink);
}
