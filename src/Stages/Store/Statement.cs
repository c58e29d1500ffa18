using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SidechainLR.Stages.Store;

/// <summary>A statement that is prepared once and run for millions of rows. Its faults name its own store, since a merge has two open.</summary>
internal sealed class Statement : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly string _path;
    private readonly sqlite3_stmt _statement;

    public Statement(SqliteConnection connection, string path, string sql)
    {
        (_connection, _path) = (connection, path);
        Check(raw.sqlite3_prepare_v2(connection.Handle, sql, out _statement));
    }

    public string[] Columns => [.. Enumerable.Range(0, raw.sqlite3_column_count(_statement)).Select(i => raw.sqlite3_column_name(_statement, i).utf8_to_string())];

    /// <summary>Starts anew, with these values (long, string or null) for ?1, ?2 and so on.</summary>
    public Statement With(params ReadOnlySpan<object?> values)
    {
        _ = raw.sqlite3_reset(_statement);
        for (int i = 0; i < values.Length; i++)
        {
            Check(values[i] switch
            {
                null => raw.sqlite3_bind_null(_statement, i + 1),
                string text => raw.sqlite3_bind_text(_statement, i + 1, text),
                object number => raw.sqlite3_bind_int64(_statement, i + 1, (long)number),
            });
        }

        return this;
    }

    public void Bind(int index, long value) => Check(raw.sqlite3_bind_int64(_statement, index + 1, value));

    /// <summary>Binds a column of another statement's current row to the parameter in the same place.</summary>
    public void Bind(int index, Statement row) => Check(raw.sqlite3_column_type(row._statement, index) switch
    {
        raw.SQLITE_INTEGER => raw.sqlite3_bind_int64(_statement, index + 1, row.Number(index)),
        raw.SQLITE_FLOAT => raw.sqlite3_bind_double(_statement, index + 1, raw.sqlite3_column_double(row._statement, index)),
        raw.SQLITE_TEXT => raw.sqlite3_bind_text(_statement, index + 1, raw.sqlite3_column_blob(row._statement, index)),
        raw.SQLITE_BLOB => raw.sqlite3_bind_blob(_statement, index + 1, raw.sqlite3_column_blob(row._statement, index)),
        _ => raw.sqlite3_bind_null(_statement, index + 1),
    });

    /// <summary>Moves to the next row; false if there is none.</summary>
    public bool Step() => Check(raw.sqlite3_step(_statement)) == raw.SQLITE_ROW;

    /// <summary>Itself, once on each row.</summary>
    public IEnumerable<Statement> Rows()
    {
        while (Step())
        {
            yield return this;
        }
    }

    /// <summary>Runs it to the end, and returns the first column of its first row, if any.</summary>
    public long? Run(params ReadOnlySpan<object?> values)
    {
        long? first = null;
        With(values);
        while (Step())
        {
            first ??= Number(0);
        }

        return first;
    }

    public long Number(int column) => raw.sqlite3_column_int64(_statement, column);

    public double? Real(int column) => raw.sqlite3_column_type(_statement, column) == raw.SQLITE_NULL ? null : raw.sqlite3_column_double(_statement, column);

    public string? Text(int column) => raw.sqlite3_column_text(_statement, column).utf8_to_string();

    public void Dispose() => _statement.Dispose();

    private int Check(int code)
    {
        try
        {
            SqliteException.ThrowExceptionForRC(code, _connection.Handle);
            return code;
        }
        catch (SqliteException fault)
        {
            throw StoreException.From(fault, _path);
        }
    }
}
