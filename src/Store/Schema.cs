using Dapper;
using Microsoft.Data.Sqlite;

[module: DapperAot]

namespace SidechainLR.Store;

/// <summary>The store's format versions. Script <c>Migrations/N.sql</c> takes a store from version N − 1 to N.</summary>
internal static class Schema
{
    public const int Version = 2;

    /// <summary>"SCLR" in the file's header, which tells a store from any other SQLite database.</summary>
    private const int ApplicationId = 0x53434C52;

    /// <summary>The tables whose rows belong to one answer, by their first column, <c>answer_id</c>.</summary>
    public static IReadOnlyList<string> AnswerTables { get; } = ["solution", "choice", "residue", "model", "clash", "margin", "trace"];

    /// <summary>The format version of a store; 0 for an empty database.</summary>
    /// <exception cref="StoreException">It is another program's database, or comes from a newer release.</exception>
    public static int VersionOf(SqliteConnection connection, string path)
    {
        int application = connection.ExecuteScalar<int>("PRAGMA application_id");
        if (application != ApplicationId)
        {
            return application == 0 && connection.ExecuteScalar<int>("SELECT count(*) FROM sqlite_master") == 0
                ? 0
                : throw new StoreException(
                    $"{path} is another program's SQLite database, and was left untouched. Name another file with --db.");
        }

        int version = connection.ExecuteScalar<int>("PRAGMA user_version");
        return version <= Version
            ? version
            : throw new StoreException(
                $"{path} was written by a newer release (store format {version}; this release knows up to {Version}). "
                + "Upgrade sidechainlr, or name another file with --db.");
    }

    /// <summary>Brings a store up to date in one transaction, so that a kill leaves it as it was.</summary>
    public static void Upgrade(SqliteConnection connection, int from) => Upgrade(connection, from, Version, Script);

    public static void Upgrade(SqliteConnection connection, int from, int to, Func<int, string> script)
    {
        if (from == to)
        {
            return;
        }

        using SqliteTransaction transaction = connection.BeginTransaction();
        for (int version = from + 1; version <= to; version++)
        {
            connection.ExecuteScript(script(version));
        }

        connection.ExecuteScript($"PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {to}");
        transaction.Commit();
    }

    private static string Script(int version)
    {
        using var reader = new StreamReader(typeof(Schema).Assembly.GetManifestResourceStream($"Migrations.{version}.sql")!);
        return reader.ReadToEnd();
    }
}
