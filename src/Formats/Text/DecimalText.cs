using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace SidechainLR.Formats.Text;

/// <summary>A number as it was written: ±<see cref="Digits"/> × 10^<see cref="Exponent"/>, to 19 digits.</summary>
/// <param name="Value">The nearest double, which may have overflowed or underflowed.</param>
/// <param name="Digits">The leading digits.</param>
/// <param name="Exponent">The power of ten of the last of them.</param>
/// <param name="Decimals">How many digits would follow the point without an exponent.</param>
internal readonly record struct DecimalText(double Value, ulong Digits, int Exponent, int Decimals)
{
    private const ulong RoomForADigit = 1_000_000_000_000_000_000;
    private const int LargestExponent = 100_000_000;

    private static ReadOnlySpan<double> ExactPowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Parses a whole token: a sign, digits with at most one point, and an exponent. No word is a number.</summary>
    public static bool TryParse(ReadOnlySpan<byte> token, out DecimalText number)
    {
        number = default;
        int first = token is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        ulong digits = 0;
        int dropped = 0;
        int at = TakeDigits(token, first, ref digits, ref dropped);
        int point = at < token.Length && token[at] == '.' ? at : -1;
        at = point < 0 ? at : TakeDigits(token, at + 1, ref digits, ref dropped);

        long written = 0;
        if (at - first == (point < 0 ? 0 : 1)
            || (at < token.Length && ((token[at] | 0x20) != 'e' || !TryParseInteger(token[(at + 1)..], out written))))
        {
            return false;
        }

        int decimals = (point < 0 ? 0 : at - point - 1) - (int)Math.Clamp(written, -LargestExponent, LargestExponent);
        int exponent = dropped - decimals;
        double size = digits <= 1UL << 53 && Math.Abs(exponent) < ExactPowersOfTen.Length
            ? (exponent < 0 ? (long)digits / ExactPowersOfTen[-exponent] : (long)digits * ExactPowersOfTen[exponent])
            : Round(token[first..], digits, exponent);
        number = new DecimalText(token[0] == '-' ? -size : size, digits, exponent, Math.Max(decimals, 0));
        return true;
    }

    /// <summary>Parses a sign and digits. A magnitude beyond a long's becomes <see cref="long.MaxValue"/>.</summary>
    public static bool TryParseInteger(ReadOnlySpan<byte> token, out long value)
    {
        value = 0;
        int first = token is [(byte)'-' or (byte)'+', ..] ? 1 : 0;
        ulong size = 0;
        foreach (byte next in token[first..])
        {
            uint digit = (uint)(next - '0');
            if (digit > 9)
            {
                return false;
            }

            size = size < RoomForADigit ? (size * 10) + digit : ulong.MaxValue;
        }

        value = (long)Math.Min(size, long.MaxValue);
        value = first == 1 && token[0] == '-' ? -value : value;
        return token.Length > first;
    }

    // Appends the digits at a place, counts those for which there is no room, and returns their end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int TakeDigits(ReadOnlySpan<byte> token, int at, ref ulong digits, ref int dropped)
    {
        for (; at + 8 <= token.Length && digits < 100_000_000_000; at += 8)
        {
            // A byte's top bit ends up set if it is below '0' or above '9'.
            ulong values = BinaryPrimitives.ReadUInt64LittleEndian(token[at..]) - 0x3030_3030_3030_3030;
            if (((values | (values + 0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080) != 0)
            {
                break;
            }

            digits = (digits * 100_000_000) + (ulong)ShortDecimal.EightDigits(values);
        }

        for (; at < token.Length && (uint)(token[at] - '0') is <= 9 and var digit; at++)
        {
            dropped += digits < RoomForADigit ? 0 : 1;
            digits = digits < RoomForADigit ? (digits * 10) + digit : digits;
        }

        return at;
    }

    private static double Round(ReadOnlySpan<byte> unsigned, ulong digits, int exponent) =>
        digits == 0 || exponent < -400 ? 0 : exponent > 400 ? double.PositiveInfinity : FastDoubleParser.ParseDouble(unsigned);
}
