using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>A part of a file, and its current answer.</summary>
internal sealed record StoredPart(int Part, long AnswerId, string? ContentHash, double? Energy)
{
    /// <summary>Those that a run has seen, in order.</summary>
    public static List<StoredPart> Of(SqliteConnection connection, string path, long runId) => connection.Query<StoredPart>(
        """
        SELECT part, answer_id, content_hash, energy FROM input JOIN answer ON answer.id = answer_id
        WHERE path = @path AND seen_run_id = @runId ORDER BY part
        """,
        new { path, runId }).AsList();
}
