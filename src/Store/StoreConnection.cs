using Microsoft.Data.Sqlite;
using SidechainLR.Store.Disk;
using SQLitePCL;

namespace SidechainLR.Store;

/// <summary>Opens a store with the SQLite settings that its guarantees rest on.</summary>
internal static class StoreConnection
{
    /// <summary>Opens or creates a store and brings it up to date. The caller holds the <see cref="StoreLock"/>.</summary>
    public static SqliteConnection OpenForWriting(string path, bool onNetwork)
    {
        // SQLite would fall back to reading, and leave -wal and -shm files that lock the store's owner out.
        if (File.Exists(path) && !FileSystemFacts.MayWrite(path))
        {
            throw StoreException.ReadOnly(path);
        }

        SqliteConnection connection = Open(path, SqliteOpenMode.ReadWriteCreate, timeoutSeconds: 1);
        try
        {
            int version = Schema.VersionOf(connection, path);
            connection.SyncCommits(durable: false, onNetwork);

            // WAL needs memory shared between all who open the store, which two machines do not have.
            // An empty file becomes a WAL database by the write of one page, which needs no journal on disk.
            connection.ExecuteScript(
                onNetwork ? "PRAGMA journal_mode = DELETE"
                : new FileInfo(path).Length == 0 ? "PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL"
                : "PRAGMA journal_mode = WAL");
            connection.ExecuteScript("PRAGMA fullfsync = ON; PRAGMA foreign_keys = OFF; PRAGMA temp_store = MEMORY");
            Schema.Upgrade(connection, version);
            return connection;
        }
        catch
        {
            connection.Dispose();
            throw;
        }
    }

    /// <summary>Opens a store without changing it. One of an older format is read through an upgraded copy.</summary>
    /// <exception cref="StoreException">There is no usable store.</exception>
    public static SqliteConnection OpenForReading(string path)
    {
        path = StoreLock.Resolve(path);
        if (!File.Exists(path))
        {
            throw new StoreException($"There is no store at {path}. 'sidechainlr run' makes one; --db names another.");
        }

        SqliteConnection? connection = null;
        try
        {
            connection = OpenWithoutTrace(path);
            int version = Schema.VersionOf(connection, path);
            if (version < Schema.Version)
            {
                using SqliteConnection original = connection;
                connection = Open(":memory:", SqliteOpenMode.ReadWriteCreate);
                original.BackupDatabase(connection);
                connection.ExecuteScript("PRAGMA foreign_keys = OFF; PRAGMA temp_store = MEMORY");
                Schema.Upgrade(connection, version);
            }

            connection.ExecuteScript("PRAGMA query_only = ON");
            return connection;
        }
        catch (Exception fault)
        {
            connection?.Dispose();
            if (fault is SqliteException sqlite)
            {
                throw StoreException.From(sqlite, path);
            }

            throw;
        }
    }

    /// <summary>
    /// Says whether the commits that follow must survive a power cut. In WAL mode, FULL syncs the log at each commit;
    /// NORMAL may lose the latest, but never damages the store. A rollback journal is safe only when all of it is synced.
    /// </summary>
    public static void SyncCommits(this SqliteConnection connection, bool durable, bool onNetwork) =>
        connection.ExecuteScript($"PRAGMA synchronous = {(onNetwork ? "EXTRA" : durable ? "FULL" : "NORMAL")}");

    /// <summary>Runs statements that take no parameters and return nothing.</summary>
    public static void ExecuteScript(this SqliteConnection connection, string script) =>
        SqliteException.ThrowExceptionForRC(raw.sqlite3_exec(connection.Handle, script), connection.Handle);

    // Reading a WAL database creates its -wal and -shm files. Whoever may write the store removes them on closing.
    private static SqliteConnection OpenWithoutTrace(string path)
    {
        if (FileSystemFacts.MayWrite(path) && FileSystemFacts.MayWrite(Path.GetDirectoryName(path)!))
        {
            return Open(path, SqliteOpenMode.ReadWrite);
        }

        (string source, string? setup) = GuestReading.Choose(path);
        SqliteConnection connection = Open(source, SqliteOpenMode.ReadOnly);
        if (setup is not null)
        {
            connection.ExecuteScript(setup);
        }

        return connection;
    }

    private static SqliteConnection Open(string source, SqliteOpenMode mode, int timeoutSeconds = 20)
    {
        SqliteLibrary.Locate();
        var settings =
            new SqliteConnectionStringBuilder { DataSource = source, Mode = mode, Pooling = false, DefaultTimeout = timeoutSeconds };
        var connection = new SqliteConnection(settings.ToString());
        connection.Open();

        // SQLite's own waiting starts at a millisecond; the provider's, which takes over, at 150.
        _ = raw.sqlite3_busy_timeout(connection.Handle, 200);
        return connection;
    }
}
