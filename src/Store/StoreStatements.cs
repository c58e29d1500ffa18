using Microsoft.Data.Sqlite;

namespace SidechainLR.Store;

/// <summary>The prepared statements of one store, by their text.</summary>
internal sealed class StoreStatements(SqliteConnection connection, string path) : IDisposable
{
    private readonly Dictionary<string, Statement> _prepared = [];

    public string Path => path;

    public Statement this[string sql] =>
        _prepared.TryGetValue(sql, out Statement? statement) ? statement : _prepared[sql] = new Statement(connection, path, sql);

    public void Dispose()
    {
        foreach (Statement statement in _prepared.Values)
        {
            statement.Dispose();
        }
    }
}
