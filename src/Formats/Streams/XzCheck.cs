using System.Buffers.Binary;
using System.Security.Cryptography;
using SharpCompress.Compressors.Xz;
using Crc32 = System.IO.Hashing.Crc32;

namespace SidechainLR.Formats.Streams;

/// <summary>The checksum of one xz block, of the kind that its stream names.</summary>
internal sealed class XzCheck(CheckType type) : IDisposable
{
    // ECMA-182 with reflected bits; System.IO.Hashing has only the unreflected form.
    private const ulong Polynomial = 0xC96C5795D7870F42;

    private static readonly ulong[] Remainders = MakeRemainders();

    private readonly Crc32 _crc32 = new();
    private readonly IncrementalHash? _sha256 = type == CheckType.SHA256 ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
    private ulong _crc64 = ulong.MaxValue;

    public void Append(ReadOnlySpan<byte> bytes)
    {
        _sha256?.AppendData(bytes);
        if (type == CheckType.CRC32)
        {
            _crc32.Append(bytes);
        }
        else if (type == CheckType.CRC64)
        {
            _crc64 = Advance(_crc64, bytes);
        }
    }

    /// <summary>The checksum as the file stores it.</summary>
    public byte[] Finish()
    {
        byte[] crc64 = new byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64LittleEndian(crc64, ~_crc64);
        return type switch
        {
            CheckType.NONE => [],
            CheckType.CRC32 => _crc32.GetCurrentHash(),
            CheckType.CRC64 => crc64,
            CheckType.SHA256 => _sha256!.GetCurrentHash(),
            _ => throw new InvalidDataException("Unknown kind of check."),
        };
    }

    public void Dispose() => _sha256?.Dispose();

    // Slicing by eight: Remainders[256 k + b] is the remainder of byte b followed by k zero bytes.
    private static ulong Advance(ulong crc, ReadOnlySpan<byte> bytes)
    {
        ulong[] table = Remainders;
        for (; bytes.Length >= 8; bytes = bytes[8..])
        {
            ulong word = crc ^ BinaryPrimitives.ReadUInt64LittleEndian(bytes);
            crc = 0;
            for (int k = 7; k >= 0; k--, word >>= 8)
            {
                crc ^= table[(256 * k) + (byte)word];
            }
        }

        foreach (byte next in bytes)
        {
            crc = table[(byte)crc ^ next] ^ (crc >> 8);
        }

        return crc;
    }

    private static ulong[] MakeRemainders()
    {
        ulong[] table = new ulong[8 * 256];
        for (int entry = 0; entry < table.Length; entry++)
        {
            ulong crc = entry < 256 ? (ulong)entry : table[entry - 256];
            for (int bit = 0; bit < 8; bit++)
            {
                crc = (crc >> 1) ^ ((crc & 1) * Polynomial);
            }

            table[entry] = crc;
        }

        return table;
    }
}
