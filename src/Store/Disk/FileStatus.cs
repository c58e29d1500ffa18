using System.IO.Hashing;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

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
/// <param name="Identity">Device and inode or, where the system does not tell them, a hash of the path without its links.</param>
/// <param name="Modified">The time of the last write, in the system's own units.</param>
/// <param name="Changed">The time of the last change of any kind, which no program can set back.</param>
internal readonly partial record struct FileStatus(
    FileKind Kind, long Size, (ulong Device, ulong Inode)? Identity, long Modified, long Changed)
{
    private const int CurrentFolder = -100;
    private const int OfDescriptor = 0x1000;
    private const uint BasicFields = 0x7FF;

    public static FileStatus Of(string path) => Native(CurrentFolder, path, flags: 0) ?? Portable(path);

    /// <summary>Whether writing to one path could replace what the other leads to.</summary>
    public static bool IsSameFile(string first, string second)
    {
        // .NET takes ".." out of a path before it opens it, whatever links come before.
        string one = Path.GetFullPath(first);
        string other = Path.GetFullPath(second);
        return one == other || (Native(CurrentFolder, one, flags: 0) is { } known
            ? known.Identity == Of(other).Identity
            : SeemsSameFile(one, other));
    }

    /// <summary>
    /// <see cref="IsSameFile"/> without inodes. A second mount, a mapped drive or another case of letters gives one file two paths,
    /// so namesakes that were written at the same instant to the same length count as one too.
    /// </summary>
    public static bool SeemsSameFile(string first, string second)
    {
        FileStatus one = Portable(first);
        FileStatus other = Portable(second);
        bool areNamesakes = string.Equals(Path.GetFileName(first), Path.GetFileName(second), StringComparison.OrdinalIgnoreCase);
        return one.Kind != FileKind.Missing
            && (one.Identity == other.Identity || (areNamesakes && one with { Identity = null } == other with { Identity = null }));
    }

    /// <summary>Whether a path still leads to a file that is open.</summary>
    public static bool IsAt(SafeFileHandle file, string path) => Native((int)file.DangerousGetHandle(), "", OfDescriptor) is { } open
        ? open.Identity == Of(path).Identity
        : File.GetLastWriteTimeUtc(file) == File.GetLastWriteTimeUtc(path);

    private static FileStatus? Native(int descriptor, string path, int flags)
    {
        try
        {
            if (OperatingSystem.IsLinux() && StatX(descriptor, path, flags, BasicFields, out Buffer status) == 0)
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

        return null;
    }

    // Here a named pipe looks like an empty file, which is safe because an empty file is never opened.
    private static FileStatus Portable(string path)
    {
        try
        {
            var file = new FileInfo(path);
            file = file.LinkTarget is null ? file : new FileInfo(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
            return file.Exists ? new FileStatus(FileKind.Regular, file.Length, IdentityOf(file), file.LastWriteTimeUtc.Ticks, 0)
                : Directory.Exists(path) ? new FileStatus(FileKind.Folder, 0, IdentityOf(new DirectoryInfo(path)), 0, 0)
                : default;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return default;
        }
    }

    private static (ulong, ulong) IdentityOf(FileSystemInfo entry)
    {
        UInt128 hash = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(WithoutLinks(entry).AsSpan()));
        return ((ulong)(hash >> 64), (ulong)hash);
    }

    private static string WithoutLinks(FileSystemInfo entry)
    {
        string path = Path.TrimEndingDirectorySeparator(entry.FullName);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        // A relative link starts from the folder that it really is in.
        var real = new FileInfo(Path.Combine(WithoutLinks(new DirectoryInfo(parent)), Path.GetFileName(path)));
        return real.LinkTarget is null ? real.FullName : WithoutLinks(real.ResolveLinkTarget(returnFinalTarget: true)!);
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
