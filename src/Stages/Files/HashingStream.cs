using System.Buffers;
using System.IO.Hashing;
using Microsoft.Win32.SafeHandles;
using SidechainLR.Store.Disk;

namespace SidechainLR.Stages.Files;

/// <summary>Reads a file once, from start to end, and hashes the very bytes that it hands out.</summary>
internal sealed class HashingStream : Stream
{
    private const int DrainBytes = 1 << 16;

    private readonly XxHash128 _hash = new();
    private readonly string _path;
    private readonly FileStatus _before;
    private readonly SafeFileHandle? _file;
    private readonly CancellationToken _cancellation;
    private long _position;
    private IOException? _fault;

    /// <exception cref="IOException">The path is no regular file, or cannot be opened.</exception>
    public HashingStream(string path, CancellationToken cancellation)
    {
        _path = path;
        _before = FileStatus.Of(path);
        _cancellation = cancellation;
        if (_before.Kind is FileKind.Special or FileKind.Folder)
        {
            throw new NotAFileException(
                _before.Kind == FileKind.Folder
                    ? "it is a folder, not a file"
                    : "it is a named pipe, a socket or a device, not a regular file");
        }

        // Opening a missing file gives the system's own reason.
        if (_before.Size > 0 || _before.Kind == FileKind.Missing)
        {
            _file = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
        }
    }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    /// <summary>The length when the file was opened. Nothing beyond it is read.</summary>
    public override long Length => _before.Size;

    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public static string HashOf(ReadOnlySpan<byte> content) => Convert.ToHexStringLower(XxHash128.Hash(content));

    public static string HashOfFile(string path, CancellationToken cancellation)
    {
        using var stream = new HashingStream(path, cancellation);
        return stream.Finish();
    }

    public override int Read(Span<byte> buffer)
    {
        _cancellation.ThrowIfCancellationRequested();
        buffer = buffer[..(int)Math.Min(buffer.Length, Length - _position)];
        int count = buffer.IsEmpty ? 0 : ReadFile(buffer);
        _hash.Append(buffer[..count]);
        _position += count;
        return count;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    /// <summary>Reads what is left and returns the hash of the whole.</summary>
    /// <exception cref="IOException">The file changed while it was read.</exception>
    public string Finish()
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(DrainBytes);
        while (Read(buffer) > 0)
        {
        }

        ArrayPool<byte>.Shared.Return(buffer);
        return _position == Length && FileStatus.Of(_path) == _before
            ? Convert.ToHexStringLower(_hash.GetCurrentHash())
            : throw new IOException("it changed while it was being read");
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        _file?.Dispose();
        base.Dispose(disposing);
    }

    // A fault stays, so that Finish reports it even if a decompressor took it for damaged content.
    private int ReadFile(Span<byte> buffer)
    {
        try
        {
            return _fault is null ? RandomAccess.Read(_file!, buffer, _position) : throw _fault;
        }
        catch (IOException fault)
        {
            _fault = fault;
            throw;
        }
    }
}

/// <summary>A path leads to something that cannot be read as a file.</summary>
internal sealed class NotAFileException(string message) : IOException(message);
