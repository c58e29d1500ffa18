using Microsoft.Win32.SafeHandles;
using SidechainLR.Store.Disk;

namespace SidechainLR.Store;

/// <summary>The right to write one store: a lock on a file beside it, which the system drops when the process ends.</summary>
internal sealed class StoreLock : IDisposable
{
    public const string Suffix = "-lock";

    // IsHeld takes the lock for an instant, which must not turn a run away.
    private const int Attempts = 10;
    private const int PauseMilliseconds = 10;

    private readonly SafeFileHandle _file;

    private StoreLock(string storePath, SafeFileHandle file)
    {
        StorePath = storePath;
        _file = file;
    }

    public string StorePath { get; }

    /// <summary>The absolute path of a store, through any links, so that all its names share one lock.</summary>
    public static string Resolve(string path)
    {
        if (string.IsNullOrWhiteSpace(path))
        {
            throw new StoreException("--db needs the name of a file.");
        }

        var file = new FileInfo(path);
        path = file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
        return Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
            ? throw new StoreException($"{path} is a folder. --db names the store's file, such as {Path.Combine(path, "results.db")}.")
            : FileStatus.Of(path).Kind == FileKind.Special
                ? throw new StoreException($"{path} is a pipe or a device. --db names a regular file.")
            : path;
    }

    /// <exception cref="StoreException">Another process holds the lock, there are no locks, or the folder cannot be written.</exception>
    public static StoreLock Acquire(string path)
    {
        path = Resolve(path);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            for (int attempt = 0; attempt < Attempts; attempt++)
            {
                // The last holder deletes the file. If that came between opening and locking, the lock keeps nobody out.
                SafeFileHandle? file = FileLocks.TryLock(path + Suffix, isExclusive: true);
                if (file is not null && FileStatus.IsAt(file, path + Suffix))
                {
                    return new StoreLock(path, file);
                }

                file?.Dispose();
                Thread.Sleep(PauseMilliseconds);
            }
        }
        catch (NoLockException fault)
        {
            throw new StoreException(
                $"{path} cannot be locked ({fault.Message}), so another run could write to it at the same time. "
                + "Mount its file system with locks (on Lustre, -o flock), or name a file elsewhere with --db.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw StoreException.FromFolder(fault, path);
        }

        throw new StoreException(
            $"Another run is already writing to {path}. "
            + "Wait for it to end ('sidechainlr status' shows it), or name another file with --db.");
    }

    /// <summary>Whether a live process is writing to the store. Where there are no locks, none can have started to.</summary>
    public static bool IsHeld(string path)
    {
        try
        {
            using SafeFileHandle? file = FileLocks.TryLock(Resolve(path) + Suffix, isExclusive: false);
            return file is null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    public void Dispose()
    {
        try
        {
            // While the lock is still held, so that the file is nobody else's.
            if (!_file.IsClosed)
            {
                File.Delete(StorePath + Suffix);
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // A file that stays behind means nothing without its lock.
        }

        _file.Dispose();
    }
}
