using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SidechainLR.Formats.Text;

/// <summary>The kernel that parses an unsigned decimal of at most 15 bytes, such as <c>12.3456</c>, with no branch on its shape.</summary>
/// <remarks>
/// Its digits make an integer below 2^53 and its scale is at most 10^14. Both are exact doubles, so one division gives the
/// correctly rounded value (Clinger, "How to read floating point numbers accurately", 1990).
/// </remarks>
internal static unsafe class ShortDecimal
{
    // Indexed by the point's lane in the 16 bytes that end the token (16 without one), plus 17 for a negative result.
    private static ReadOnlySpan<double> Divisors =>
    [
        1e15, 1e14, 1e13, 1e12, 1e11, 1e10, 1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1, 1, 1,
        -1e15, -1e14, -1e13, -1e12, -1e11, -1e10, -1e9, -1e8, -1e7, -1e6, -1e5, -1e4, -1e3, -1e2, -1e1, -1, -1,
    ];

    // The 16 bytes at offset n select the last n lanes.
    private static ReadOnlySpan<byte> LastLanes =>
    [
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
    ];

    // Row p moves the lanes before a point in lane p one place right, over it. Lane 0 is never part of a token.
    private static ReadOnlySpan<byte> CloseUp =>
    [
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 9, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 13, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 15,
        0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14,
        0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15,
    ];

    /// <summary>The most digits after the point among the tokens whose <c>points</c> were or-ed together.</summary>
    public static int MostDecimals(uint points) => points == 0 ? 0 : 15 - BitOperations.TrailingZeroCount(points);

    /// <summary>Parses the <paramref name="length"/> bytes before <paramref name="end"/>, of which 16 must be readable.</summary>
    /// <param name="end">The byte after the token.</param>
    /// <param name="length">The token's length, without its sign.</param>
    /// <param name="negative">1 to negate the result, else 0.</param>
    /// <param name="value">The number.</param>
    /// <param name="point">A bit at the point's lane, or 0.</param>
    /// <returns>False for any other shape, which may still be a number.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryParse(byte* end, nint length, nint negative, out double value, out uint point)
    {
        value = 0;
        point = 0;
        if ((nuint)length > 15)
        {
            return false;
        }

        Vector128<byte> inToken = Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(LastLanes), (nuint)length);
        Vector128<byte> digits = (Vector128.Load(end - 16) - Vector128.Create((byte)'0')) & inToken;
        uint others = Vector128.AddSaturate(digits, Vector128.Create((byte)(128 - 10))).ExtractMostSignificantBits();
        point = Vector128.Equals(digits, Vector128.Create(unchecked((byte)('.' - '0')))).ExtractMostSignificantBits();

        // All but the digits must be one point, and there must be a digit.
        if (others != (point & (0 - point)) || BitOperations.PopCount(point) == length)
        {
            return false;
        }

        nint lane = (nint)(uint)BitOperations.TrailingZeroCount(point | (1 << 16));
        digits = Vector128.ShuffleNative(digits, Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(CloseUp), (nuint)(16 * lane)));
        value = Integer(digits) / Unsafe.Add(ref MemoryMarshal.GetReference(Divisors), lane + (17 * negative));
        return true;
    }

    // Pairs of digits, then fours, then eights.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Integer(Vector128<byte> digits)
    {
        if (Sse41.IsSupported)
        {
            Vector128<short> twos = Ssse3.MultiplyAddAdjacent(digits, Vector128.Create((short)0x010A).AsSByte());
            Vector128<int> fours = Sse2.MultiplyAddAdjacent(twos, Vector128.Create(0x0001_0064).AsInt16());
            Vector128<int> eights =
                Sse2.MultiplyAddAdjacent(Sse41.PackUnsignedSaturate(fours, fours).AsInt16(), Vector128.Create(0x0001_2710).AsInt16());
            ulong both = eights.AsUInt64().ToScalar();
            return ((uint)both * 100_000_000L) + (long)(both >> 32);
        }

        return (EightDigits(digits.AsUInt64()[0]) * 100_000_000) + EightDigits(digits.AsUInt64()[1]);
    }

    /// <summary>The number that eight digit values make, the first in the lowest byte.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long EightDigits(ulong digits)
    {
        ulong twos = ((digits * 10) + (digits >> 8)) & 0x00FF_00FF_00FF_00FF;
        ulong fours = ((twos * 100) + (twos >> 16)) & 0x0000_FFFF_0000_FFFF;
        return (uint)((fours * 10_000) + (fours >> 32));
    }
}
