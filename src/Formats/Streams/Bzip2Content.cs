using SharpCompress.Compressors;
using SharpCompress.Compressors.BZip2;

namespace SidechainLR.Formats.Streams;

/// <summary>The content of a bzip2 file of one or more streams. The decoder verifies the checksums.</summary>
/// <remarks>Each stream gets its own decoder: one for all would stop without a word at a damaged stream header.</remarks>
internal sealed class Bzip2Content(PeekStream source, PeekStream file, string fileName)
    : DecompressingStream("bzip2", source, file, fileName)
{
    private BZip2Stream? _decoder;

    protected override int Decode(Span<byte> buffer)
    {
        Source.ThrowAtEnd = true;
        while (_decoder is not null || !Source.Peek(1).IsEmpty)
        {
            _decoder ??= new BZip2Stream(new Borrowed(Source), CompressionMode.Decompress, decompressConcatenated: false);
            int count = _decoder.Read(buffer);
            if (count > 0)
            {
                return count;
            }

            _decoder.Dispose();
            _decoder = null;
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _decoder?.Dispose();
        }

        base.Dispose(disposing);
    }

    // The decoder closes the stream that it is given.
    private sealed class Borrowed(PeekStream source) : ForwardStream
    {
        public override int Read(Span<byte> buffer) => source.Read(buffer);

        public override int ReadByte() => source.ReadByte();
    }
}
