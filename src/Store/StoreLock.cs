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

    private StoreLock(string storePath, SafeFileHandle file) => (StorePath, _file) = (storePath, file);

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

    /// <exception cref="StoreException">Another process holds the lock, or the folder cannot be written.</exception>
    public static StoreLock Acquire(string path)
    {
        path = Resolve(path);
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                return new StoreLock(
                    path,
                    File.OpenHandle(path + Suffix, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, FileOptions.DeleteOnClose));
            }
            catch (IOException fault) when (IsContention(fault))
            {
                if (attempt == Attempts)
                {
                    throw new StoreException(
                        $"Another run is already writing to {path}. "
                        + "Wait for it to end ('sidechainlr status' shows it), or name another file with --db.");
                }

                Thread.Sleep(PauseMilliseconds);
            }
            catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
            {
                throw StoreException.FromFolder(fault, path);
            }
        }
    }

    /// <summary>Whether a live process is writing to the store.</summary>
    public static bool IsHeld(string path)
    {
        try
        {
            File.OpenHandle(Resolve(path) + Suffix).Dispose();
            return false;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return IsContention(fault);
        }
    }

    public void Dispose() => _file.Dispose();

    // EWOULDBLOCK on Linux and on macOS; ERROR_SHARING_VIOLATION on Windows.
    private static bool IsContention(Exception fault) => fault.HResult is 11 or 35 or unchecked((int)0x80070020);
}
