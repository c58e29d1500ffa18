using System.Buffers;

namespace SidechainLR.Formats.Text;

/// <summary>A cache-sized piece of a file's text, <c>Bytes[Start..End]</c>, that ends between tokens.</summary>
/// <remarks>
/// There are readable margins on both sides, so that kernels may load whole vectors. The byte before <see cref="Start"/>
/// is the one that precedes it in the file.
/// </remarks>
internal sealed class TextBlock : IDisposable
{
    public const int Start = 64;
    public const int Capacity = Size - Start - 128;

    private const int Size = 1 << 17;

    public byte[] Bytes { get; private set; } = ArrayPool<byte>.Shared.Rent(Size);

    public int End { get; set; } = Start;

    /// <summary>The 1-based number of the line that <see cref="Start"/> is on.</summary>
    public long FirstLine { get; set; } = 1;

    public ReadOnlySpan<byte> Text => Bytes.AsSpan(Start..End);

    public unsafe int CountLines(int from, int to)
    {
        fixed (byte* bytes = Bytes)
        {
            return ByteMasks.CountLines(bytes + from, to - from);
        }
    }

    public void Dispose()
    {
        if (Bytes.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(Bytes);
            Bytes = [];
        }
    }
}
