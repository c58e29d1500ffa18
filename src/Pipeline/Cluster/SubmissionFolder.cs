using System.Globalization;
using System.Text;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Stages.Files;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>
/// The folder of one <c>submit</c>, beside the store: its scripts, logs, shard stores and exit code. No two submissions share a file.
/// </summary>
/// <param name="Store">The absolute path of the merged store.</param>
/// <param name="Name">The time of submission in UTC, a random part, and the number of shards.</param>
internal sealed record SubmissionFolder(string Store, string Name)
{
    public const string MergeLog = "merge.log";

    private const string ExitCodeFile = "exit-code";

    public string Folder => Path.Combine(Root(Store), Name);

    public int Shards => ShardsIn(Name)!.Value;

    /// <summary>Slurm puts no index into a log's path that holds a backslash.</summary>
    public bool HasLogPerShard => !Store.Contains('\\', StringComparison.Ordinal);

    /// <summary>Null until the submission's merge job has ended.</summary>
    /// <remarks>It lists the folder, since NFS may go on saying for a minute that a file it was asked about is absent.</remarks>
    public int? ExitCode =>
        Directory.GetFiles(Folder, ExitCodeFile) is [string file]
        && int.TryParse(File.ReadAllText(file), CultureInfo.InvariantCulture, out int code) ? code : null;

    public static SubmissionFolder New(string store, int shards, TimeProvider time) =>
        new(store, string.Create(CultureInfo.InvariantCulture,
            $"{time.GetUtcNow():yyyyMMdd'T'HHmmss.fff}-{StoreText.NewUid()[..6]}-{shards}"));

    /// <summary>The submissions of a store, the earliest first.</summary>
    public static List<SubmissionFolder> All(string store) => !Directory.Exists(Root(store)) ? [] :
    [
        .. Directory.GetDirectories(Root(store)).Select(folder => Path.GetFileName(folder)).Where(name => ShardsIn(name) is not null)
            .Order(StringComparer.Ordinal).Select(name => new SubmissionFolder(store, name)),
    ];

    /// <exception cref="UsageException">The store has no such submission.</exception>
    public static SubmissionFolder Find(string store, string folder) =>
        All(store).Find(submission => submission.Name == Path.GetFileName(Path.TrimEndingDirectorySeparator(folder)))
        ?? throw new UsageException(
            $"--night {folder} is not one of the folders in {Root(store)}. --db names the store that it was submitted for.");

    public static string ShardStore(string index) => $"shard-{index}.db";

    public string ShardLog(string index) => HasLogPerShard ? $"shard-{index}.log" : "shards.log";

    public bool IsAfter(SubmissionFolder other) => string.CompareOrdinal(Name, other.Name) > 0;

    /// <summary>The shard stores that are yet to be merged.</summary>
    public IEnumerable<string> ShardStores() => Directory.GetFiles(Folder, ShardStore("*")).Order(StringComparer.Ordinal);

    public void Write(string file, string text) =>
        AtomicFile.Write(Path.Combine(Folder, file), stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    public void End(int exitCode) => Write(ExitCodeFile, $"{exitCode}\n");

    private static string Root(string store) => store + ShardRuns.NightsSuffix;

    private static int? ShardsIn(string name) =>
        name.Split('-') is [{ Length: 19 }, { Length: 6 }, string last] && int.TryParse(last, CultureInfo.InvariantCulture, out int shards)
            ? shards
            : null;
}
