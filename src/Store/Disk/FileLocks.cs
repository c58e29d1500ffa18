using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SidechainLR.Store.Disk;

/// <summary>Asks the system for locks on whole files: <c>flock</c>, or on Windows the sharing mode of an open file.</summary>
/// <remarks>.NET calls <c>flock</c> too, but a setting turns that off, and it ignores every failure but contention.</remarks>
internal static partial class FileLocks
{
    private const int Shared = 1;
    private const int Exclusive = 2;
    private const int WithoutWaiting = 4;
    private const int SharingViolation = unchecked((int)0x80070020);

    private static int WouldBlock => OperatingSystem.IsLinux() ? 11 : 35;

    /// <summary>Opens a file and locks it, or returns null if another process is in the way.</summary>
    /// <param name="path">The file.</param>
    /// <param name="isExclusive">An exclusive lock creates the file. A shared one is in the way of exclusive ones only.</param>
    /// <exception cref="NoLockException">The file system has no locks.</exception>
    /// <exception cref="IOException">The file cannot be opened.</exception>
    public static SafeFileHandle? TryLock(string path, bool isExclusive)
    {
        SafeFileHandle file;
        try
        {
            file = isExclusive ? OpenOrCreate(path) : File.OpenHandle(path, share: FileShare.Read | FileShare.Delete);
        }
        catch (IOException fault) when (fault.HResult == WouldBlock || fault.HResult == SharingViolation)
        {
            return null;
        }

        if (OperatingSystem.IsWindows() || Flock(file, (isExclusive ? Exclusive : Shared) | WithoutWaiting) == 0)
        {
            return file;
        }

        int error = Marshal.GetLastPInvokeError();
        file.Dispose();
        return error == WouldBlock ? null : throw new NoLockException(Marshal.GetPInvokeErrorMessage(error));
    }

    private static SafeFileHandle OpenOrCreate(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Delete);
        }
        catch (UnauthorizedAccessException) when (File.Exists(path))
        {
            // Another user's run made it. On a local disk, a file that can be read can be locked.
            return File.OpenHandle(path, share: FileShare.Delete);
        }
    }

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static partial int Flock(SafeFileHandle file, int operation);
}

/// <summary>A lock can be neither had nor asked about. The message is the system's reason.</summary>
internal sealed class NoLockException(string reason) : IOException(reason);
