using System.IO.Compression;
using System.Text;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Stages.Files;
using SidechainLR.Store;
using SidechainLR.Store.Disk;

namespace SidechainLR.Pipeline.OneFile;

/// <summary>Writes the one file of a <see cref="PackCall"/>.</summary>
internal static class PackOutput
{
    public static bool IsGzip(string path) => path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);

    /// <summary>A pipe or a device, which can only be written through.</summary>
    public static bool IsStream(string path) =>
        path == PackCall.Pipe || path.StartsWith("/dev/fd/", StringComparison.Ordinal) || path == "/dev/stdout"
        || FileStatus.Of(path).Kind == FileKind.Special;

    /// <summary>The file appears whole or not at all. A link stays one, and the file that it leads to is replaced.</summary>
    /// <exception cref="UsageException">It cannot be written.</exception>
    public static void Replace(string path, string text) => Write(path, text, bytes =>
    {
        if (IsStream(path))
        {
            WriteThrough(path, bytes);
            return;
        }

        var file = new FileInfo(path);
        string target = (file.LinkTarget is null ? null : file.ResolveLinkTarget(returnFinalTarget: true))?.FullName ?? path;
        if (File.Exists(target) && !FileSystemFacts.MayWrite(target))
        {
            throw new UnauthorizedAccessException();
        }

        AtomicFile.Write(target, stream => stream.Write(bytes), writer: StoreText.NewUid());
    });

    /// <summary>Writes into the file that is there, which a caller may hold open.</summary>
    /// <exception cref="UsageException">It cannot be written.</exception>
    public static void Overwrite(string path, string text) => Write(path, text, bytes => WriteThrough(path, bytes));

    private static void WriteThrough(string path, byte[] bytes)
    {
        using Stream stream = path == PackCall.Pipe
            ? Console.OpenStandardOutput()
            : new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        stream.Write(bytes);
    }

    private static void Write(string path, string text, Action<byte[]> write)
    {
        // A signal waits for the write, so that it leaves neither a draft nor half a file.
        using var interruption = new Interruption();
        try
        {
            byte[] bytes = Encoding.Latin1.GetBytes(text);
            write(IsGzip(path) ? Compress(bytes) : bytes);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentOutOfRangeException)
        {
            string name = path == PackCall.Pipe ? "Standard output" : path;
            throw new UsageException($"{name} cannot be written: {FileFaults.Describe(fault)}.");
        }
    }

    private static byte[] Compress(byte[] bytes)
    {
        using var compressed = new MemoryStream();
        using (var gzip = new GZipStream(compressed, CompressionLevel.Optimal))
        {
            gzip.Write(bytes);
        }

        return compressed.ToArray();
    }
}
