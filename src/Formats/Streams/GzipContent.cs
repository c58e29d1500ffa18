using System.IO.Compression;

namespace SidechainLR.Formats.Streams;

/// <summary>The content of a gzip file of one or more members.</summary>
/// <remarks>
/// <see cref="GZipStream"/> takes a cut file for a whole one, unless a switch is set for the whole process. So at the
/// end it is fed one more member, the probe, which decodes properly only if the last real member was complete.
/// </remarks>
internal sealed class GzipContent : DecompressingStream
{
    private readonly Feed _feed;
    private readonly GZipStream _decoder;

    public GzipContent(PeekStream source, PeekStream file, string fileName)
        : base("gzip", source, file, fileName)
    {
        _feed = new Feed(source);
        _decoder = new GZipStream(_feed, CompressionMode.Decompress);
    }

    // "end", gzipped.
    private static ReadOnlySpan<byte> Probe =>
        [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3, 0x4B, 0xCD, 0x4B, 1, 0, 0xB1, 0x33, 0xFC, 0, 3, 0, 0, 0];

    protected override int Decode(Span<byte> buffer)
    {
        int count = _decoder.Read(buffer);
        if (count > 0)
        {
            return count;
        }

        if (!_feed.Exhausted)
        {
            throw Fault("other data follows the end of the gzip data; the file is damaged or was appended to");
        }

        _feed.Bytes = new MemoryStream(Probe.ToArray());
        Span<byte> echo = stackalloc byte[8];
        int length = _decoder.ReadAtLeast(echo, echo.Length, throwOnEndOfStream: false);
        return echo[..length].SequenceEqual("end"u8) ? 0 : throw new EndOfStreamException();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _decoder.Dispose();
            _feed.Dispose();
        }

        base.Dispose(disposing);
    }

    private sealed class Feed(Stream bytes) : ForwardStream
    {
        public Stream Bytes { get; set; } = bytes;

        public bool Exhausted { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int count = Bytes.Read(buffer);
            Exhausted = count == 0;
            return count;
        }
    }
}
