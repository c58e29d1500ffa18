using System.Runtime.ExceptionServices;

namespace SidechainLR.Formats.Streams;

/// <summary>Adds look-ahead, a position and quick single bytes to a stream. A read is short only at the end.</summary>
internal sealed class PeekStream(Stream source, bool leaveOpen) : ForwardStream
{
    private readonly byte[] _buffer = GC.AllocateUninitializedArray<byte>(4096);
    private int _next;
    private int _end;
    private long _fetched;

    /// <summary>What the source threw. Decoders may swallow or wrap it, but it is no fault of the content.</summary>
    public ExceptionDispatchInfo? Failure { get; private set; }

    /// <summary>Whether the source has reported its end.</summary>
    public bool SourceEnded { get; private set; }

    /// <summary>Makes a read past the end throw, for a decoder that would otherwise ask again forever.</summary>
    public bool ThrowAtEnd { get; set; }

    public override long Position => _fetched - (_end - _next);

    /// <summary>The next bytes, which stay unread; fewer only at the end.</summary>
    public ReadOnlySpan<byte> Peek(int count)
    {
        while (_end - _next < count && !SourceEnded)
        {
            _buffer.AsSpan(_next.._end).CopyTo(_buffer);
            (_next, _end) = (0, _end - _next);
            _end += Fetch(_buffer.AsSpan(_end));
        }

        return _buffer.AsSpan(_next, Math.Min(count, _end - _next));
    }

    /// <summary>Passes over bytes that <see cref="Peek"/> has shown.</summary>
    public void Skip(int count) => _next += count;

    public override int ReadByte() => _next < _end || !Peek(1).IsEmpty ? _buffer[_next++] : AtEnd(-1);

    public override int Read(Span<byte> buffer)
    {
        ReadOnlySpan<byte> held =
            buffer.Length < _buffer.Length ? Peek(buffer.Length) : _buffer.AsSpan(_next, Math.Min(buffer.Length, _end - _next));
        held.CopyTo(buffer);
        _next += held.Length;
        int filled = held.Length;
        while (filled < buffer.Length && !SourceEnded)
        {
            filled += Fetch(buffer[filled..]);
        }

        return filled > 0 || buffer.IsEmpty ? filled : AtEnd(0);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !leaveOpen)
        {
            source.Dispose();
        }

        base.Dispose(disposing);
    }

    private int AtEnd(int signal) => ThrowAtEnd ? throw new EndOfStreamException() : signal;

    private int Fetch(Span<byte> buffer)
    {
        try
        {
            int count = source.Read(buffer);
            _fetched += count;
            SourceEnded = count == 0;
            return count;
        }
        catch (Exception failure)
        {
            Failure = ExceptionDispatchInfo.Capture(failure);
            throw;
        }
    }
}
