using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Text;

/// <summary>Streams a file's text as blocks that end between tokens, and knows the line of any place in the current one.</summary>
internal sealed class TextSource : IDisposable
{
    private readonly Stream _stream;
    private readonly Syntax _syntax;
    private readonly CancellationToken _cancellation;

    // The bytes from Block.End to here start a token that the next block completes.
    private int _filled = TextBlock.Start;

    // Lines have been counted up to this place, which is on line _line.
    private int _counted = TextBlock.Start;
    private long _line = 1;
    private long _total;

    public TextSource(Stream stream, string fileName, Syntax syntax, CancellationToken cancellation)
    {
        _stream = stream;
        FileName = fileName;
        _syntax = syntax;
        _cancellation = cancellation;
        Block.Bytes[TextBlock.Start - 1] = (byte)'\n';
    }

    public string FileName { get; }

    public TextBlock Block { get; private set; } = new();

    /// <summary>Whether <see cref="Block"/> is the file's last.</summary>
    public bool Ended { get; private set; }

    /// <summary>Loads the next block, if there is one.</summary>
    /// <param name="replacement">The block to load into if the caller takes over the current one; else null.</param>
    public bool Advance(TextBlock? replacement = null)
    {
        if (Ended)
        {
            return false;
        }

        TextBlock old = Block;
        long firstLine = LineAt(old.End);
        int carried = _filled - old.End;
        Block = replacement ?? old;
        old.Bytes.AsSpan(old.End - 1, carried + 1).CopyTo(Block.Bytes.AsSpan(TextBlock.Start - 1));
        Block.FirstLine = firstLine;
        Block.End = TextBlock.Start;
        _counted = TextBlock.Start;
        _cancellation.ThrowIfCancellationRequested();

        Span<byte> room = Block.Bytes.AsSpan(TextBlock.Start + carried, TextBlock.Capacity - carried);
        int count = _stream.ReadAtLeast(room, room.Length, throwOnEndOfStream: false);
        _filled = TextBlock.Start + carried + count;
        _total += count;
        Ended = count < room.Length;
        Block.End = Ended ? _filled : LastBoundary();

        // The stop for scans in the last block. Elsewhere the block's own last byte is one.
        Block.Bytes[_filled] = (byte)'\n';
        return _total <= InputLimits.TextBytes
            ? true
            : throw FaultAt(Block.End, $"the text is longer than {InputLimits.TextBytes:N0} bytes, the limit");
    }

    /// <summary>The 1-based line of a place in the current block. Quick when places are asked for in order.</summary>
    public long LineAt(int position)
    {
        _line += position >= _counted ? Block.CountLines(_counted, position) : -Block.CountLines(position, _counted);
        _counted = position;
        return _line;
    }

    public InputException FaultAt(int position, string cause) => new(FileName, LineAt(position), cause);

    public void Dispose() => Block.Dispose();

    // Without a boundary the block is one overlong token, which whoever takes it refuses.
    private int LastBoundary()
    {
        for (int end = _filled; end > TextBlock.Start; end--)
        {
            if (_syntax[Block.Bytes[end - 1]] is ByteRole.Separator or ByteRole.Punctuation)
            {
                return end;
            }
        }

        return _filled;
    }
}
