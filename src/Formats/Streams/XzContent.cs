using SharpCompress.Compressors.Xz;

namespace SidechainLR.Formats.Streams;

/// <summary>The content of an xz file.</summary>
/// <remarks>
/// The library's <see cref="XZStream"/> verifies no checksum and stops after the first of several streams, so this walks
/// the container (header, blocks each followed by its check, index, footer, padding) with the library's parts.
/// </remarks>
internal sealed class XzContent(PeekStream source, PeekStream file, string fileName) : DecompressingStream("xz", source, file, fileName)
{
    private XZHeader? _header;
    private XZBlock? _block;
    private XzCheck? _check;

    protected override int Decode(Span<byte> buffer)
    {
        Source.ThrowAtEnd = true;
        while (_block is not null || OpenBlock())
        {
            int count = _block!.Read(buffer);
            _check!.Append(buffer[..count]);
            if (count < buffer.Length)
            {
                CloseBlock(_check.Finish());
            }

            if (count > 0)
            {
                return count;
            }
        }

        return 0;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _block?.Dispose();
            _check?.Dispose();
        }

        base.Dispose(disposing);
    }

    private bool OpenBlock()
    {
        while (_header is not null || !Source.Peek(1).IsEmpty)
        {
            _header ??= XZHeader.FromStream(Source);
            if (Source.Peek(1) is not [0])
            {
                if (Source.Peek(1) is [byte first] && XzFilters.FirstUnsupported(Source.Peek(XzFilters.HeaderLength(first))) is { } filter)
                {
                    throw Fault($"the xz data went through the {filter} filter, which is not supported; compress it again without");
                }

                // With a check size of 0 the block leaves its check unread.
                _block = new XZBlock(Source, _header.BlockCheckType, checkSize: 0);
                _check = new XzCheck(_header.BlockCheckType);
                return true;
            }

            XZIndex.FromStream(Source, indexMarkerAlreadyVerified: false);
            XZFooter.FromStream(Source);
            _header = null;
            while (Source.Peek(1) is [0])
            {
                Source.Skip(1);
            }
        }

        return false;
    }

    private void CloseBlock(byte[] computed)
    {
        Span<byte> stored = stackalloc byte[computed.Length];
        Source.ReadExactly(stored);
        if (!stored.SequenceEqual(computed))
        {
            throw WrongChecksum();
        }

        _check!.Dispose();
        _block = null;
    }
}
