using System.Globalization;

namespace SidechainLR.Formats.Text;

/// <summary>PDB number fields, which go on in base 36 when decimals run out: 99999, A0000 … ZZZZZ, a0000 ….</summary>
internal static class Hybrid36
{
    private const string Digits = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";

    /// <param name="field">The whole field: its width sets where base 36 begins.</param>
    /// <param name="value">The number.</param>
    public static bool TryParse(ReadOnlySpan<char> field, out int value)
    {
        if (field.IsEmpty || !char.IsAsciiLetter(field[0]))
        {
            return int.TryParse(field, NumberStyles.Integer, CultureInfo.InvariantCulture, out value);
        }

        value = 0;
        foreach (char c in field)
        {
            if (!char.IsAsciiLetterOrDigit(c))
            {
                return false;
            }

            value = (value * 36) + Digits.IndexOf(char.ToUpperInvariant(c));
        }

        value += Power(10, field.Length) + ((char.IsAsciiLetterLower(field[0]) ? 16 : -10) * Power(36, field.Length - 1));
        return true;
    }

    /// <summary>Writes a number that is not negative, right-aligned. The upper-case range is ample for any file that is read.</summary>
    public static void Format(int value, Span<char> field)
    {
        bool isDecimal = value < Power(10, field.Length);
        int radix = isDecimal ? 10 : 36;
        value += isDecimal ? 0 : (10 * Power(36, field.Length - 1)) - Power(10, field.Length);
        for (int i = field.Length - 1; i >= 0; i--, value /= radix)
        {
            field[i] = value > 0 || i == field.Length - 1 ? Digits[value % radix] : ' ';
        }
    }

    /// <summary>A field of its own for a number, which may be negative.</summary>
    public static string Field(int value, int width) => value < 0
        ? value.ToString(CultureInfo.InvariantCulture).PadLeft(width)
        : string.Create(width, value, (field, number) => Format(number, field));

    private static int Power(int radix, int exponent) => exponent == 0 ? 1 : radix * Power(radix, exponent - 1);
}
