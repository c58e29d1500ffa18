using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Formats.Text;

/// <summary>Kernels that classify text 64 bytes at a time; bit k of a mask stands for byte k.</summary>
/// <remarks>They read up to 64 bytes past the text and one before it, which a <see cref="TextBlock"/> allows.</remarks>
internal static unsafe class ByteMasks
{
    public const int Width = 64;

    /// <summary>The lowest <paramref name="count"/> bits, or all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong First(long count) => count >= Width ? ulong.MaxValue : (1UL << (int)count) - 1;

    /// <summary>Marks blanks, tabs, line ends and the bytes in <paramref name="extra"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Separators(byte* text, Vector256<byte> extra) =>
        Join(Separators(Vector256.Load(text), extra), Separators(Vector256.Load(text + 32), extra));

    /// <summary>Marks digits, signs, points and the letter e in either case.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Numerals(byte* text) => Join(Numerals(Vector256.Load(text)), Numerals(Vector256.Load(text + 32)));

    /// <summary>Marks one byte value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Equal(byte* text, byte wanted) =>
        Join(Is(Vector256.Load(text), (char)wanted), Is(Vector256.Load(text + 32), (char)wanted));

    /// <summary>
    /// Counts tokens, at most <paramref name="most"/>, while they consist of <see cref="Numerals(byte*)"/> and are short.
    /// </summary>
    /// <returns>Their number, and the length of the text up to the end of the last.</returns>
    public static (int Count, int Length) CountNumerals(byte* text, int length, byte separator, int most)
    {
        int count = 0;
        int taken = 0;
        ulong carry = 0;
        for (int at = 0; at < length; at += Width)
        {
            ulong inToken = ~Separators(text + at, Vector256.Create(separator)) & First(length - at);
            ulong others = inToken & ~Numerals(text + at);
            ulong ends = ~inToken & ((inToken << 1) | carry) & (others ^ (others - 1));
            while (BitOperations.PopCount(ends) > most - count)
            {
                ends ^= 1UL << BitOperations.Log2(ends);
            }

            count += BitOperations.PopCount(ends);
            taken = ends == 0 ? taken : at + BitOperations.Log2(ends);
            if (others != 0 || inToken == ulong.MaxValue || count == most)
            {
                break;
            }

            carry = inToken >> (Width - 1);
        }

        return (count, taken);
    }

    /// <summary>Counts line ends. CR, LF and CR LF are one each.</summary>
    public static int CountLines(byte* text, int length)
    {
        int lines = 0;
        for (int at = 0; at < length; at += Width)
        {
            lines += BitOperations.PopCount(Join(LineEnds(text + at), LineEnds(text + at + 32)) & First(length - at));
        }

        return lines;
    }

    /// <summary>How many bytes, up to <paramref name="length"/>, equal the byte <paramref name="period"/> places before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long PeriodicLength(byte* text, long period, long length)
    {
        for (long at = 0; at < length; at += 32)
        {
            uint differing = ~Vector256.Equals(Vector256.Load(text + at), Vector256.Load(text + at - period)).ExtractMostSignificantBits();
            if (differing != 0)
            {
                return Math.Min(length, at + BitOperations.TrailingZeroCount(differing));
            }
        }

        return length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Separators(Vector256<byte> bytes, Vector256<byte> extra) =>
        Is(bytes, ' ') | Is(bytes, '\n') | Is(bytes, '\r') | Is(bytes, '\t') | Vector256.Equals(bytes, extra);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Numerals(Vector256<byte> bytes) =>
        Vector256.LessThan(bytes - Vector256.Create((byte)'0'), Vector256.Create((byte)10))
        | Is(bytes, '.') | Is(bytes, '-') | Is(bytes, '+') | Is(bytes | Vector256.Create((byte)0x20), 'e');

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> LineEnds(byte* text) =>
        Is(Vector256.Load(text), '\r') | Vector256.AndNot(Is(Vector256.Load(text), '\n'), Is(Vector256.Load(text - 1), '\r'));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Is(Vector256<byte> bytes, char wanted) => Vector256.Equals(bytes, Vector256.Create((byte)wanted));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Join(Vector256<byte> low, Vector256<byte> high) =>
        low.ExtractMostSignificantBits() | ((ulong)high.ExtractMostSignificantBits() << 32);
}
