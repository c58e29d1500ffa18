using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SidechainLR.Stages.Store;

/// <summary>
/// A prepared INSERT whose values are bound by place. The provider binds by name and boxes each value, which for an
/// answer's thousands of small rows costs several times what SQLite does.
/// </summary>
internal sealed class RowInserter(SqliteConnection connection, string table, int columns) : IDisposable
{
    private sqlite3_stmt? _statement;
    private int _bound;

    /// <summary>Starts a row of the given answer.</summary>
    public RowInserter Row(long answerId)
    {
        if (_statement is null)
        {
            string sql = $"INSERT OR REPLACE INTO {table} VALUES ({string.Join(',', Enumerable.Repeat('?', columns))})";
            Check(raw.sqlite3_prepare_v2(connection.Handle, sql, out sqlite3_stmt statement));
            _statement = statement;
        }

        _bound = 0;
        return Integer(answerId);
    }

    public RowInserter Integer(long? value) => value is { } number ? Check(raw.sqlite3_bind_int64(_statement, ++_bound, number)) : Null();

    /// <summary>An infinite value is stored as NULL.</summary>
    public RowInserter Real(double? value) =>
        value is { } number && double.IsFinite(number) ? Check(raw.sqlite3_bind_double(_statement, ++_bound, number)) : Null();

    public RowInserter Text(string? value) => value is null ? Null() : Check(raw.sqlite3_bind_text(_statement, ++_bound, value));

    public void Insert()
    {
        _ = raw.sqlite3_step(_statement);

        // Resetting returns the step's error, if it had one.
        Check(raw.sqlite3_reset(_statement));
    }

    public void Dispose() => _statement?.Dispose();

    private RowInserter Null() => Check(raw.sqlite3_bind_null(_statement, ++_bound));

    private RowInserter Check(int code)
    {
        if (code != raw.SQLITE_OK)
        {
            SqliteException.ThrowExceptionForRC(code, connection.Handle);
        }

        return this;
    }
}
