using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Merging;

/// <summary>The part of a store that bears on some targets. No query needs an index, so any store will do, and none is changed.</summary>
/// <param name="Paths">The targets' paths, and the labels of their parts.</param>
/// <param name="Strangers">The content of those targets that the store has no row for, or a row of another size.</param>
/// <param name="Settings">The settings that an answer must have to be of use, as they are stored.</param>
/// <param name="OutputPaths">The targets' output files.</param>
internal sealed record Excerpt(
    IReadOnlyCollection<string> Paths,
    IReadOnlyCollection<(long Size, string Hash)> Strangers,
    IReadOnlyCollection<string> Settings,
    IReadOnlyCollection<string> OutputPaths)
{
    private const string Listed = "(SELECT value FROM json_each(?1))";
    private const string StrangeContent = "SELECT json_extract(value, '$[0]'), json_extract(value, '$[1]') FROM json_each(?2)";

    /// <summary>The labels of designs that other shards pack. Those would make every shard copy all of a backbone's answers.</summary>
    public IReadOnlySet<string> OtherParts { get; init; } = new HashSet<string>();

    /// <summary>The hashes of those designs, unless this shard has the same design too.</summary>
    public IReadOnlySet<string> OtherDesigns { get; init; } = new HashSet<string>();

    private string StrangersJson =>
        $"[{string.Join(',', Strangers.Select(content => $"[{content.Size},{StoreText.Quote(content.Hash)}]"))}]";

    /// <summary>
    /// Of some files, those that may have an answer under another path: they have none under their own, and their size is known.
    /// </summary>
    public static HashSet<string> WorthHashing(string store, IEnumerable<(string Path, long Size)> files)
    {
        using SqliteConnection connection = StoreConnection.OpenForReading(store);
        connection.ExecuteScript("BEGIN");
        HashSet<long> sizes =
            StoreRetry.Run(store, TimeSpan.Zero, () => connection.Query<long>("SELECT DISTINCT size FROM answer").ToHashSet());
        using var known =
            new Statement(connection, store, "SELECT 1 FROM input JOIN answer ON answer.id = answer_id WHERE path = ?1 AND size = ?2");
        return [.. files.Where(file => sizes.Contains(file.Size) && known.Run(file.Path, file.Size) is null).Select(file => file.Path)];
    }

    /// <summary>The answers to the targets' content under the settings, finished or not.</summary>
    public List<long> Answers(StoreStatements store) => [..
        store[$"""
            SELECT id, sequence_hash FROM answer
            WHERE status <> 'failed' AND settings IN (SELECT value FROM json_each(?3)) AND (size, content_hash) IN (
                SELECT size, content_hash FROM input JOIN answer ON answer.id = answer_id WHERE path IN {Listed} UNION {StrangeContent})
            """].With(StoreText.List(Paths), StrangersJson, StoreText.List(Settings)).Rows()
            .Where(row => !OtherDesigns.Contains(row.Text(1) ?? ""))
            .Select(row => row.Number(0))];

    /// <summary>The targets' own rows, and those that a stranger may have been moved from.</summary>
    public List<(long Id, long AnswerId)> Inputs(StoreStatements store) => [..
        store[$"""
            SELECT id, answer_id, path, part FROM input WHERE path IN {Listed}
            UNION SELECT id, answer_id, path, part FROM input
                WHERE answer_id IN (SELECT id FROM answer WHERE (size, content_hash) IN ({StrangeContent}))
            """].With(StoreText.List(Paths), StrangersJson).Rows()
            .Where(row => !OtherParts.Contains(Part.Label(row.Text(2)!, (int)row.Number(3))))
            .Select(row => (row.Number(0), row.Number(1)))];

    /// <summary>The targets' output files, and any others of these answers: those of a part that is gone must be removed.</summary>
    public List<(string Path, long AnswerId)> Outputs(StoreStatements store, IEnumerable<long> answers) =>
        [.. store[$"SELECT path, answer_id FROM output WHERE path IN {Listed} OR answer_id IN (SELECT value FROM json_each(?2))"]
            .With(StoreText.List(OutputPaths), $"[{string.Join(',', answers)}]")
            .Rows().Select(row => (row.Text(0)!, row.Number(1)))];

    public List<string> Suspects(StoreStatements store) =>
        [.. store[$"SELECT path FROM suspect WHERE path IN {Listed}"].With(StoreText.List(Paths)).Rows().Select(row => row.Text(0)!)];
}
