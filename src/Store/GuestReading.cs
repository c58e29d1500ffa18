using System.Diagnostics;

namespace SidechainLR.Store;

/// <summary>Chooses how someone who may not write a store opens it.</summary>
/// <remarks>
/// Reading a WAL database creates its -wal and -shm files. A guest cannot create them or, in a shared folder, would leave
/// behind files that lock the owner out. So SQLite must never find one of them missing.
/// </remarks>
internal static class GuestReading
{
    // Byte 18 of SQLite's header is 2 in WAL mode.
    private const int ModeOffset = 18;
    private const byte WalMode = 2;

    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(10);

    /// <summary>The data source for SQLite, and a statement to run before the first read, if any.</summary>
    public static (string Source, string? Setup) Choose(string path)
    {
        // A live run lacks these files only for a moment, as it starts and as it ends.
        long started = Stopwatch.GetTimestamp();
        bool HasBoth() => File.Exists(path + "-wal") && File.Exists(path + "-shm");
        while (!HasBoth() && UsesWal(path) && StoreLock.IsHeld(path) && Stopwatch.GetElapsedTime(started) < LongestWait)
        {
            Thread.Sleep(Pause);
        }

        if (HasBoth() || !UsesWal(path))
        {
            return (path, null);
        }

        // A log that was moved without its index is read with one in memory, which takes exclusive mode. No lock is taken for it.
        string uri = UriOf(path, Path.DirectorySeparatorChar);
        return new FileInfo(path + "-wal") is { Exists: true, Length: > 0 }
            ? ($"{uri}?vfs={(OperatingSystem.IsWindows() ? "win32" : "unix")}-none", "PRAGMA locking_mode = EXCLUSIVE")
            : ($"{uri}?immutable=1", null);
    }

    /// <summary>An absolute path as SQLite's URI. Its authority must be empty, so the server of a UNC path stays in the path.</summary>
    public static string UriOf(string path, char separator)
    {
        string escaped = string.Join('/', path.Split(separator).Select(Uri.EscapeDataString));
        return escaped.StartsWith('/') ? $"file://{escaped}" : $"file:///{escaped}";
    }

    // If the file cannot be read, SQLite says why.
    private static bool UsesWal(string path)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            file.Position = ModeOffset;
            return file.ReadByte() == WalMode;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
