using System.Runtime.InteropServices;

namespace SidechainLR.Store.Disk;

internal enum FileKind
{
    /// <summary>Not there, or out of reach.</summary>
    Missing,
    Regular,
    Folder,

    /// <summary>A named pipe, a socket or a device. Opening or reading one may never return.</summary>
    Special,
}

/// <summary>What a path leads to, through any links. Two are equal only if the file was not touched in between.</summary>
/// <param name="Kind">What is there.</param>
/// <param name="Size">Its length in bytes.</param>
/// <param name="Identity">Device and inode, where the system tells them.</param>
/// <param name="Modified">The time of the last write, in the system's own units.</param>
/// <param name="Changed">The time of the last change of any kind, which no program can set back.</param>
internal readonly partial record struct FileStatus(
    FileKind Kind, long Size, (ulong Device, ulong Inode)? Identity, long Modified, long Changed)
{
    private const int CurrentFolder = -100;
    private const uint BasicFields = 0x7FF;

    public static FileStatus Of(string path)
    {
        try
        {
            if (OperatingSystem.IsLinux() && StatX(CurrentFolder, path, 0, BasicFields, out Buffer status) == 0)
            {
                FileKind kind =
                    (status.Mode & 0xF000) switch { 0x8000 => FileKind.Regular, 0x4000 => FileKind.Folder, _ => FileKind.Special };
                return new FileStatus(
                    kind,
                    status.Size,
                    (status.Device, status.Inode),
                    (status.ModifiedSeconds * 1_000_000_000) + status.ModifiedNanoseconds,
                    (status.ChangedSeconds * 1_000_000_000) + status.ChangedNanoseconds);
            }
        }
        catch (EntryPointNotFoundException)
        {
            // The C library is older than statx.
        }

        return Portable(path);
    }

    // Here a named pipe looks like an empty file, which is safe because an empty file is never opened.
    private static FileStatus Portable(string path)
    {
        try
        {
            var file = new FileInfo(path);
            file = file.LinkTarget is null ? file : new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
            return file.Exists ? new FileStatus(FileKind.Regular, file.Length, null, file.LastWriteTimeUtc.Ticks, 0)
                : Directory.Exists(path) ? new FileStatus(FileKind.Folder, 0, null, 0, 0)
                : default;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return default;
        }
    }

    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int StatX(int folder, string path, int flags, uint mask, out Buffer status);

    /// <summary>struct statx, whose layout is the same on every processor.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct Buffer
    {
        [FieldOffset(28)] public ushort Mode;
        [FieldOffset(32)] public ulong Inode;
        [FieldOffset(40)] public long Size;
        [FieldOffset(96)] public long ChangedSeconds;
        [FieldOffset(104)] public uint ChangedNanoseconds;
        [FieldOffset(112)] public long ModifiedSeconds;
        [FieldOffset(120)] public uint ModifiedNanoseconds;
        [FieldOffset(136)] public ulong Device;
    }
}
