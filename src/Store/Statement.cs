using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace SidechainLR.Store;

/// <summary>A statement that is prepared once and run for millions of rows, with its values bound by place.</summary>
/// <remarks>
/// The provider binds by name and boxes each value, which for small rows costs several times what SQLite does.
/// A fault names the statement's own store, since a merge has two open.
/// </remarks>
internal sealed class Statement : IDisposable
{
    private readonly SqliteConnection _connection;
    private readonly string _path;
    private readonly sqlite3_stmt _statement;

    // How many parameters have their values.
    private int _bound;

    public Statement(SqliteConnection connection, string path, string sql)
    {
        _connection = connection;
        _path = path;
        Check(raw.sqlite3_prepare_v2(connection.Handle, sql, out _statement));
    }

    public string[] Columns =>
        [.. Enumerable.Range(0, raw.sqlite3_column_count(_statement)).Select(i => raw.sqlite3_column_name(_statement, i).utf8_to_string())];

    /// <summary>Starts anew, with these values (long, string or null) for ?1, ?2 and so on.</summary>
    public Statement With(params ReadOnlySpan<object?> values)
    {
        _ = raw.sqlite3_reset(_statement);
        _bound = 0;
        foreach (object? value in values)
        {
            _ = value is string text ? Bind(text) : Bind((long?)value);
        }

        return this;
    }

    /// <summary>Binds the next parameter.</summary>
    public Statement Bind(long? value) => value is { } number ? Bound(raw.sqlite3_bind_int64(_statement, _bound + 1, number)) : BindNull();

    /// <summary>Binds the next parameter. An infinite value is stored as NULL.</summary>
    public Statement Bind(double? value) =>
        value is { } number && double.IsFinite(number) ? Bound(raw.sqlite3_bind_double(_statement, _bound + 1, number)) : BindNull();

    /// <summary>Binds the next parameter.</summary>
    public Statement Bind(string? value) => value is null ? BindNull() : Bound(raw.sqlite3_bind_text(_statement, _bound + 1, value));

    /// <summary>Binds the next parameter.</summary>
    public Statement Bind(byte[] value) => Bound(raw.sqlite3_bind_blob(_statement, _bound + 1, value));

    /// <summary>Binds the next parameter to the column in the same place of another statement's current row.</summary>
    public Statement BindFrom(Statement row) => Bound(raw.sqlite3_column_type(row._statement, _bound) switch
    {
        raw.SQLITE_INTEGER => raw.sqlite3_bind_int64(_statement, _bound + 1, row.Number(_bound)),
        raw.SQLITE_FLOAT => raw.sqlite3_bind_double(_statement, _bound + 1, raw.sqlite3_column_double(row._statement, _bound)),
        raw.SQLITE_TEXT => raw.sqlite3_bind_text(_statement, _bound + 1, raw.sqlite3_column_blob(row._statement, _bound)),
        raw.SQLITE_BLOB => raw.sqlite3_bind_blob(_statement, _bound + 1, raw.sqlite3_column_blob(row._statement, _bound)),
        _ => raw.sqlite3_bind_null(_statement, _bound + 1),
    });

    /// <summary>Runs a statement that returns no row, and readies it for the next values.</summary>
    public void Execute()
    {
        _ = raw.sqlite3_step(_statement);
        _bound = 0;

        // Resetting returns the step's error, if it had one.
        Check(raw.sqlite3_reset(_statement));
    }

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

    public double? Real(int column) =>
        raw.sqlite3_column_type(_statement, column) == raw.SQLITE_NULL ? null : raw.sqlite3_column_double(_statement, column);

    public string? Text(int column) => raw.sqlite3_column_text(_statement, column).utf8_to_string();

    public byte[] Bytes(int column) => raw.sqlite3_column_blob(_statement, column).ToArray();

    public void Dispose() => _statement.Dispose();

    private Statement BindNull() => Bound(raw.sqlite3_bind_null(_statement, _bound + 1));

    private Statement Bound(int code)
    {
        Check(code);
        _bound++;
        return this;
    }

    private int Check(int code) => code is raw.SQLITE_OK or raw.SQLITE_ROW or raw.SQLITE_DONE ? code : throw Fault(code);

    private StoreException Fault(int code)
    {
        string message = $"SQLite Error {code}: '{raw.sqlite3_errmsg(_connection.Handle).utf8_to_string()}'.";
        return StoreException.From(new SqliteException(message, code, raw.sqlite3_extended_errcode(_connection.Handle)), _path);
    }
}
