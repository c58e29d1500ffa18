using System.Diagnostics;
using Microsoft.Data.Sqlite;
using SidechainLR.Store.Disk;
using static SQLitePCL.raw;

namespace SidechainLR.Store;

/// <summary>Repeats work on a store while it is busy, and twice after an I/O error. Nothing else is transient.</summary>
internal static class StoreRetry
{
    private const int IoRetries = 2;

    /// <param name="path">The store, for messages.</param>
    /// <param name="lockWait">How long to wait for another program's lock.</param>
    /// <param name="work">Safe to repeat, such as a whole transaction.</param>
    /// <param name="isRepeatable">Asked after a fault, for work that the fault itself may make unsafe to repeat.</param>
    /// <exception cref="StoreException">The fault lasted.</exception>
    public static T Run<T>(string path, TimeSpan lockWait, Func<T> work, Func<bool>? isRepeatable = null)
    {
        long started = Stopwatch.GetTimestamp();
        try
        {
            return Retrying.Run(work, (fault, failures) => CodeOf(fault) switch
            {
                _ when isRepeatable?.Invoke() == false => false,
                SQLITE_BUSY or SQLITE_LOCKED or SQLITE_PROTOCOL => Stopwatch.GetElapsedTime(started) < lockWait,
                SQLITE_IOERR => failures <= IoRetries,
                _ => false,
            });
        }
        catch (SqliteException fault)
        {
            throw StoreException.From(fault, path);
        }
    }

    // A Statement has already put its fault into words.
    private static int? CodeOf(Exception fault) =>
        ((fault is StoreException ? fault.InnerException : fault) as SqliteException)?.SqliteErrorCode;
}
