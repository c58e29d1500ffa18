using System.Buffers.Binary;
using System.IO.Hashing;

namespace SidechainLR.Formats.Streams;

/// <summary>Reads which filters an xz block went through, so that one which the decoder lacks is not taken for damage.</summary>
internal static class XzFilters
{
    private const int Lzma2 = 0x21;
    private const int FilterCountMask = 0x03;
    private const int HasCompressedSize = 0x40;
    private const int HasUncompressedSize = 0x80;

    /// <summary>The length of a block's header, from its first byte.</summary>
    public static int HeaderLength(byte first) => (first + 1) * 4;

    /// <summary>The name of the first filter that is not supported; null if there is none, or the header is damaged.</summary>
    public static string? FirstUnsupported(ReadOnlySpan<byte> header)
    {
        if (header.IsEmpty || header.Length < HeaderLength(header[0])
            || Crc32.HashToUInt32(header[..^4]) != BinaryPrimitives.ReadUInt32LittleEndian(header[^4..]))
        {
            return null;
        }

        int flags = header[1];
        ReadOnlySpan<byte> rest = header[2..];
        foreach (int size in (ReadOnlySpan<int>)[HasCompressedSize, HasUncompressedSize])
        {
            _ = (flags & size) == 0 ? 0 : TakeNumber(ref rest);
        }

        for (int filter = 0; filter <= (flags & FilterCountMask); filter++)
        {
            // 4 to 9 are the older filters for machine code.
            long id = TakeNumber(ref rest);
            if (id is not (Lzma2 or (>= 4 and <= 9)))
            {
                return id switch { 3 => "delta", 10 => "ARM64", 11 => "RISC-V", _ => $"0x{id:X}" };
            }

            int properties = (int)TakeNumber(ref rest);
            rest = rest[properties..];
        }

        return null;
    }

    // Seven bits to a byte, the lowest first; the top bit says that more follow.
    private static long TakeNumber(ref ReadOnlySpan<byte> bytes)
    {
        long number = 0;
        for (int shift = 0; ; shift += 7)
        {
            byte next = bytes[0];
            bytes = bytes[1..];
            number |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
            {
                return number;
            }
        }
    }
}
