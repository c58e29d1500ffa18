using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace SidechainLR.Store;

/// <summary>The store cannot be used. The message gives the cause and the remedy.</summary>
internal sealed class StoreException(string message, Exception? cause = null) : Exception(message, cause)
{
    private const string Kept = "Answers stored so far are safe";

    public static StoreException From(SqliteException fault, string path) => new(
        fault.SqliteErrorCode switch
        {
            SQLITE_FULL => DiskFull(path),
            SQLITE_IOERR or SQLITE_CANTOPEN when HasNoSpace(path) => DiskFull(path),
            SQLITE_BUSY or SQLITE_LOCKED =>
                $"{path} is locked by another program. End its transaction, or raise --lock-wait, and run the same command again. {Kept}.",
            SQLITE_NOTADB => $"{path} is not a SQLite database, and was left untouched. Name another file with --db.",
            SQLITE_CORRUPT => $"{path} is damaged. Restore it from a backup, or salvage it with the sqlite3 command '.recover'.",
            SQLITE_READONLY or SQLITE_PERM => ReadOnly(path).Message,
            SQLITE_CANTOPEN =>
                $"{path} cannot be opened. Check the permissions of the file and its folder, or name another file with --db.",
            SQLITE_IOERR =>
                $"{path} could not be read or written (I/O error {fault.SqliteExtendedErrorCode}). "
                + $"Check the disk, its free space, your quota and 'ulimit -f', then run the same command again. {Kept}.",
            _ => $"{path}: {fault.Message} If its tables were changed by hand, restore it from a backup or name another file with --db.",
        },
        fault);

    public static StoreException ReadOnly(string path) =>
        new($"{path} or its folder is read-only. Allow writing to both, or name another file with --db.");

    /// <summary>For a fault in making a file beside the store.</summary>
    public static StoreException FromFolder(Exception fault, string path) => new(
        fault is IOException && HasNoSpace(path)
            ? DiskFull(path)
            : $"Cannot write in the folder of {path}: it is read-only or out of reach ({fault.Message.TrimEnd('.')}). "
                + "Allow writing there, or name another file with --db.",
        fault);

    private static string DiskFull(string path) =>
        $"The disk that holds {path} is full. Free some space and run the same command again. {Kept}.";

    private static bool HasNoSpace(string path)
    {
        try
        {
            var drive = new DriveInfo(Path.GetDirectoryName(path)!);
            return drive.TotalSize > 0 && drive.AvailableFreeSpace < 1 << 16;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }
}
