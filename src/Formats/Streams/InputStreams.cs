using System.Text;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Streams;

/// <summary>Turns a file's bytes into its text, however it was compressed and encoded.</summary>
internal static class InputStreams
{
    /// <summary>
    /// Decompresses (gzip, xz, bzip2 or zip, told by content), drops a byte-order mark and recodes UTF-16 and UTF-32 as
    /// UTF-8. Other bytes pass unchanged. Disposing of the result leaves <paramref name="raw"/> open.
    /// </summary>
    /// <exception cref="InputException">Here or on a later read: the archive is damaged, cut short or over a limit.</exception>
    public static Stream OpenText(Stream raw, string fileName) => OpenText(raw, fileName, out _);

    /// <inheritdoc cref="OpenText(Stream, string)"/>
    /// <param name="raw">The file's bytes.</param>
    /// <param name="fileName">The name for messages.</param>
    /// <param name="compressed">Whether the text may be longer than the file.</param>
    public static Stream OpenText(Stream raw, string fileName, out bool compressed)
    {
        var file = new PeekStream(raw, leaveOpen: true);
        PeekStream bytes = file;
        for (int layers = 1; Decompress(bytes, file, fileName) is { } inner; layers++)
        {
            if (layers > InputLimits.CompressionLayers)
            {
                inner.Dispose();
                throw new InputException(
                    fileName, null, $"compressed more than {InputLimits.CompressionLayers} times over; unpack it first");
            }

            bytes = new PeekStream(inner, leaveOpen: false);
        }

        compressed = bytes != file;
        (Encoding? wide, int markLength) = DetectEncoding(bytes.Peek(4));
        bytes.Skip(markLength);
        return wide is null ? bytes : Encoding.CreateTranscodingStream(bytes, wide, Encoding.UTF8);
    }

    private static DecompressingStream? Decompress(PeekStream bytes, PeekStream file, string fileName) => bytes.Peek(6) switch
    {
        [0x1F, 0x8B, ..] => new GzipContent(bytes, file, fileName),
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0] => new XzContent(bytes, file, fileName),
        [(byte)'B', (byte)'Z', (byte)'h', >= (byte)'1' and <= (byte)'9', 0x31 or 0x17, 0x41 or 0x72] =>
            new Bzip2Content(bytes, file, fileName),
        [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..] => new ZipContent(bytes, file, fileName),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => throw Unsupported(fileName, "Zstandard"),
        [(byte)'7', (byte)'z', 0xBC, 0xAF, ..] => throw Unsupported(fileName, "7-Zip"),
        [0x1F, 0x9D, ..] => throw Unsupported(fileName, "Unix compress"),
        _ => null,
    };

    private static InputException Unsupported(string fileName, string method) =>
        new(fileName, null, $"compressed with {method}, which is not supported; use gzip, xz, bzip2 or zip");

    // Without a mark, the zero bytes of the first ASCII characters give a wide encoding away.
    private static (Encoding? Wide, int MarkLength) DetectEncoding(ReadOnlySpan<byte> start) => start switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (null, 3),
        [0xFF, 0xFE, 0, 0] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        [not 0, 0, 0, 0] => (Encoding.UTF32, 0),
        [0, 0, 0, not 0] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 0),
        [not 0, 0, not 0, 0] => (Encoding.Unicode, 0),
        [0, not 0, 0, not 0] => (Encoding.BigEndianUnicode, 0),
        _ => (null, 0),
    };
}
