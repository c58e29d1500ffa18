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
            return _feed.IsAtPadding()
                ? 0
                : throw Fault("other data follows the end of the gzip data; the file is damaged or was appended to");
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

    /// <summary>
    /// Tapes and some servers pad a file with zeros, which gzip accepts. The decoder does not say where in a piece it stopped,
    /// so the zeros that end a piece follow it one by one: a decoder that stops on one of them has read all before.
    /// </summary>
    private sealed class Feed(Stream bytes) : ForwardStream
    {
        // A member ends in fewer zeros than this, so any more may go in bulk.
        private const int SingleZeros = 16;

        private int _heldZeros;
        private long _zerosFed;

        public Stream Bytes { get; set; } = bytes;

        public bool Exhausted { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (_heldZeros == 0)
            {
                int read = Bytes.Read(buffer);
                int content = buffer[..read].LastIndexOfAnyExcept((byte)0) + 1;
                Exhausted = read == 0;
                _heldZeros = read - content;
                if (content > 0 || Exhausted)
                {
                    _zerosFed = 0;
                    return content;
                }
            }

            int count = Math.Min(_zerosFed < SingleZeros ? 1 : _heldZeros, buffer.Length);
            buffer[..count].Clear();
            _heldZeros -= count;
            _zerosFed += count;
            return count;
        }

        /// <summary>Whether the last piece and all that is left are zeros. It reads to the end.</summary>
        public bool IsAtPadding()
        {
            Span<byte> rest = stackalloc byte[4096];
            while (_zerosFed > 0 && Bytes.Read(rest) is > 0 and int read)
            {
                _zerosFed = rest[..read].ContainsAnyExcept((byte)0) ? 0 : _zerosFed;
            }

            return _zerosFed > 0;
        }
    }
}
