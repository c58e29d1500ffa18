using SidechainLR.Formats.Inputs;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Files;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Exports;

internal enum ExportFormat
{
    Sol,
    Csv,
    Structure,
}

/// <summary>The folder of <c>export</c>: where each target's files go, and whether they may. Thread-safe.</summary>
/// <remarks>Names are settled over the whole store, so that a target gets the same one whichever others are exported with it.</remarks>
internal sealed class ExportFolder
{
    private readonly string _folder;
    private readonly Dictionary<long, string> _names = [];
    private readonly HashSet<object> _inputs;

    /// <param name="folder">As the user gave it.</param>
    /// <param name="results">Every target of the store.</param>
    /// <param name="store">The store's path.</param>
    public ExportFolder(string folder, IReadOnlyList<ResultRow> results, string store)
    {
        _folder = folder;
        _inputs = [.. results.Select(result => result.Path).Append(store).Distinct().Select(IdentityOf)];

        // Case does not tell two names apart, because on many file systems it does not.
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        IEnumerable<ResultRow> inOrder = results
            .OrderBy(result => result.Part is not null || InputName.Recognise(result.Path) is { IsDerived: true })
            .ThenBy(result => result.ResultId);
        foreach (IGrouping<string, ResultRow> namesakes in inOrder.GroupBy(PlainName, StringComparer.OrdinalIgnoreCase))
        {
            string common = CommonFolder([.. namesakes.Select(result => Path.GetDirectoryName(result.Path)!)]);
            foreach (ResultRow result in namesakes)
            {
                string below = Path.GetDirectoryName(result.Path)![common.Length..]
                    .TrimStart(Path.DirectorySeparatorChar).Replace(':', '_');
                string name = Path.Combine(below, PlainName(result));
                while (!taken.Add(name))
                {
                    name = Path.ChangeExtension(name, $"{result.ResultId}{Path.GetExtension(name)}");
                }

                _names[result.ResultId] = name;
            }
        }
    }

    /// <summary>The table of all exported targets.</summary>
    public string ResultsPath => Path.Combine(_folder, "results.csv");

    /// <summary><c>x.pdb.gz</c> gives <c>x.pdb</c>, <c>x.pdb.sol</c> or <c>x.pdb.csv</c>.</summary>
    public string PathFor(ResultRow result, ExportFormat format) =>
        Path.Combine(_folder, _names[result.ResultId] + format switch { ExportFormat.Sol => ".sol", ExportFormat.Csv => ".csv", _ => "" });

    /// <summary>Writes a file whole, in place of an earlier output but of nothing else.</summary>
    /// <exception cref="ExportException">The name is taken, or the file could not be written.</exception>
    public void Write(string path, ExportFormat format, Action<Stream> write)
    {
        try
        {
            if (_inputs.Contains(IdentityOf(path)))
            {
                throw new ExportException($"{path} is not written, because that would overwrite an input; choose another --out");
            }

            if (!MayReplace(path, format))
            {
                throw new ExportException(
                    $"{path} is not written, because the file of that name is no output of sidechainlr; "
                    + "move it away, or choose another --out");
            }

            AtomicFile.Write(path, write);
        }

        // The second is how .NET reports a file beyond the size limit of the process.
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentOutOfRangeException)
        {
            throw new ExportException($"{path} cannot be written: {FileFaults.Describe(fault)}") { IsOfFolder = true };
        }
    }

    private static bool MayReplace(string path, ExportFormat format) => FileStatus.Of(path) switch
    {
        { Kind: FileKind.Missing } or { Kind: FileKind.Regular, Size: 0 } => true,
        { Kind: FileKind.Regular } =>
            format == ExportFormat.Sol || (format == ExportFormat.Csv ? CsvTables.IsOwn(path) : OwnOutput.IsPackedStructure(path)),
        _ => false,
    };

    private static string PlainName(ResultRow result) =>
        InputName.Recognise(result.Path) is { } name ? OutputFolder.FileNameFor(name, result.Target, result.Part ?? 0) : result.Target;

    private static string CommonFolder(string[] folders)
    {
        string? common = folders[0];
        while (common is not null
            && !folders.All(folder =>
                folder == common || folder.StartsWith(common + Path.DirectorySeparatorChar, StringComparison.Ordinal)))
        {
            common = Path.GetDirectoryName(common);
        }

        return common ?? "";
    }

    private static object IdentityOf(string path) => FileStatus.Of(path).Identity ?? (object)Path.GetFullPath(path);
}

/// <summary>Why one file of an export is not written. The others go on.</summary>
internal sealed class ExportException(string message) : Exception(message)
{
    /// <summary>The output folder is at fault, not the target.</summary>
    public bool IsOfFolder { get; init; }
}
