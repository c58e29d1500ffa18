using System.Runtime.InteropServices;

namespace SidechainLR.Store.Disk;

/// <summary>What .NET does not tell about a path, or tells slowly.</summary>
internal static partial class FileSystemFacts
{
    private const int WriteAccess = 2;

    /// <summary>Whether this process may write to a file or folder. Asking opens nothing.</summary>
    public static bool MayWrite(string path) =>
        OperatingSystem.IsWindows() ? Directory.Exists(path) || !new FileInfo(path).IsReadOnly : Access(path, WriteAccess) == 0;

    /// <summary>Whether a folder may be shared between machines.</summary>
    public static unsafe bool IsOnNetwork(string folder)
    {
        if (!OperatingSystem.IsLinux())
        {
            return folder.StartsWith(@"\\", StringComparison.Ordinal) || new DriveInfo(folder).DriveType == DriveType.Network;
        }

        // struct statfs starts with the file system's magic number, and is 120 bytes long.
        nint* status = stackalloc nint[32];
        return StatFs(folder, status) == 0 && IsNetworkType((uint)status[0]);
    }

    /// <summary>Judges a Linux file system by its magic number. FUSE counts, since sshfs, GlusterFS and bucket mounts use it.</summary>
    public static bool IsNetworkType(uint magic) => magic is
        0x6969 // NFS
        or 0x517B or 0xFF534D42 or 0xFE534D42 // SMB, CIFS, SMB2
        or 0x0BD00BD0 // Lustre
        or 0x47504653 // GPFS
        or 0x19830326 // BeeGFS
        or 0x00C36400 // Ceph
        or 0xAAD7AAEA // PanFS
        or 0x18031977 // WekaFS
        or 0x20030528 // OrangeFS
        or 0x5346414F or 0x6B414653 // AFS
        or 0x01161970 or 0x7461636F // GFS2, OCFS2
        or 0x01021997 or 0x786F4256 // 9P, VirtualBox shared folders
        or 0x65735546; // FUSE

    [LibraryImport("libc", EntryPoint = "access", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Access(string path, int mode);

    [LibraryImport("libc", EntryPoint = "statfs", StringMarshalling = StringMarshalling.Utf8)]
    private static unsafe partial int StatFs(string path, nint* status);
}
