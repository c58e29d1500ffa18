using Dapper;
using Microsoft.Data.Sqlite;
using SQLitePCL;
using static SQLitePCL.raw;

namespace SidechainLR.Store.Queries;

/// <summary>The rows of one statement. A cell is null, a long, a double, a string or a byte array.</summary>
internal sealed record QueryResult(IReadOnlyList<string> Columns, IReadOnlyList<object?[]> Rows);

/// <summary>Runs a user's SQL, which may read and do nothing else.</summary>
internal static class UserQuery
{
    /// <summary>Reads all rows before returning, so that a slow consumer holds no lock on the store.</summary>
    /// <exception cref="StoreException">The SQL is wrong, or would write.</exception>
    public static IReadOnlyList<QueryResult> Run(SqliteConnection connection, string sql)
    {
        string[] views = Views(connection);
        _ = sqlite3_set_authorizer(connection.Handle, (strdelegate_authorizer)Authorise, null);
        try
        {
            using SqliteCommand command = connection.CreateCommand();
            command.CommandText = sql;
            using SqliteDataReader reader = command.ExecuteReader();
            var results = new List<QueryResult>();
            for (bool more = reader.FieldCount > 0; more; more = reader.NextResult())
            {
                results.Add(ReadAll(reader));
            }

            return results.Count > 0 ? results : throw new StoreException("The SQL holds no query. Try: SELECT * FROM results");
        }
        catch (SqliteException fault) when (fault.SqliteErrorCode is SQLITE_AUTH or SQLITE_READONLY or SQLITE_ERROR)
        {
            // The provider's message reads "SQLite Error 1: 'cause'."
            string cause = fault.Message[(fault.Message.IndexOf('\'', StringComparison.Ordinal) + 1)..^2];
            bool writes = fault.SqliteErrorCode != SQLITE_ERROR || cause.StartsWith("cannot modify", StringComparison.Ordinal);
            throw new StoreException(
                writes ? "query is read-only: it runs SELECT statements, and this SQL would write or attach."
                    : $"The SQL is at fault: {cause}. The views are {string.Join(", ", views)}.",
                fault);
        }
        catch (InvalidOperationException fault)
        {
            throw new StoreException($"The SQL has a parameter; write its value in instead. ({fault.Message})", fault);
        }
    }

    private static string[] Views(SqliteConnection connection) =>
        [.. connection.Query<string>("SELECT name FROM sqlite_master WHERE type = 'view' ORDER BY name <> 'results', rowid")];

    private static QueryResult ReadAll(SqliteDataReader reader)
    {
        string[] columns = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        var rows = new List<object?[]>();
        while (reader.Read())
        {
            var row = new object?[columns.Length];
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = reader.IsDBNull(i) ? null : reader.GetValue(i);
            }

            rows.Add(row);
        }

        return new QueryResult(columns, rows);
    }

    private static int Authorise(
        object state, int action, string? subject, string? argument, string? database, string? view) => action switch
        {
            SQLITE_SELECT or SQLITE_READ or SQLITE_FUNCTION or SQLITE_RECURSIVE => SQLITE_OK,
            SQLITE_PRAGMA when OnlyReads(subject?.ToUpperInvariant(), argument) => SQLITE_OK,

            // The first use of a table-valued function such as json_each asks for this, and writes nothing.
            SQLITE_UPDATE when subject == "sqlite_master" => SQLITE_OK,
            _ => SQLITE_DENY,
        };

    private static bool OnlyReads(string? pragma, string? argument) =>
        pragma is "TABLE_INFO" or "TABLE_XINFO" or "TABLE_LIST" or "INDEX_LIST" or "INDEX_INFO" or "FOREIGN_KEY_LIST"
            or "INTEGRITY_CHECK" or "QUICK_CHECK" or "FOREIGN_KEY_CHECK" or "COMPILE_OPTIONS" or "DATABASE_LIST"
        || (argument is null
            && pragma is "USER_VERSION" or "APPLICATION_ID" or "JOURNAL_MODE" or "PAGE_COUNT" or "PAGE_SIZE" or "ENCODING");
}
