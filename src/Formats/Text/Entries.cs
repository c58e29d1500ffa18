using System.Text;
using csFastFloat;
using SidechainLR.Solver;

namespace SidechainLR.Formats.Text;

/// <summary>Turns one token of any shape into an energy, or says why it is none.</summary>
internal static class Entries
{
    /// <returns>Whether the token is valid. The energy is then +∞ or within ±1e100.</returns>
    public static bool TryConvert(ReadOnlySpan<byte> token, EntryMeaning meaning, out double energy, out int decimals)
    {
        if (DecimalText.TryParse(token, out DecimalText number))
        {
            energy = meaning switch
            {
                EntryMeaning.Energy => number.Value,
                EntryMeaning.Weight => FromWeight(number),
                _ => -number.Value,
            };
        }
        else
        {
            double infinity = Infinity(token);
            energy = meaning switch
            {
                EntryMeaning.Energy => infinity,
                EntryMeaning.Reward => Math.Abs(infinity),
                EntryMeaning.LogWeight => -infinity,
                _ => double.NaN,
            };
        }

        energy = energy > EnergySetBuilder.LargestEnergy ? double.PositiveInfinity : energy + 0.0;
        decimals = double.IsFinite(energy) ? number.Decimals : 0;
        return energy >= -EnergySetBuilder.LargestEnergy;
    }

    /// <summary>Parses a weight that is an ordinary double, whose logarithm can wait for <see cref="NegativeLog"/>.</summary>
    public static bool TryParseOrdinaryWeight(ReadOnlySpan<byte> token, out double weight) =>
        FastDoubleParser.TryParseDouble(token, out int consumed, out weight) && consumed == token.Length && IsOrdinary(weight)
            && char.IsAsciiDigit((char)token[0]);

    /// <summary>The cause, for a token that <see cref="TryConvert"/> refused.</summary>
    public static string Explain(ReadOnlySpan<byte> token, EntryMeaning meaning)
    {
        string shown = Names.Quote(token);
        if (DecimalText.TryParse(token, out _) || !double.IsNaN(Infinity(token)))
        {
            return meaning == EntryMeaning.Weight && token[0] == '-'
                ? $"{shown} is a negative probability; if the entries are logarithms, name the file .LG"
                : $"{shown} stands for an energy below -1e100, which cannot be minimised";
        }

        return Ascii.EqualsIgnoreCase(token.TrimStart("+-"u8), "nan"u8) || token.SequenceEqual("NA"u8)
            ? $"{shown} is not a number (NaN); every entry needs a value"
            : $"expected a number, found {shown}{(token.Contains((byte)',') ? "; write a decimal point and no thousands separators" : "")}";
    }

    private static bool IsOrdinary(double weight) => weight is > 1e-300 and < 1e300;

    // A weight such as 4.9e-525 underflows a double but forbids nothing.
    private static double FromWeight(DecimalText weight) =>
        weight.Digits == 0 ? double.PositiveInfinity
        : double.IsNegative(weight.Value) ? double.NaN
        : IsOrdinary(weight.Value) ? NegativeLog.Of(weight.Value)
        : -(Math.Log(weight.Digits) + (weight.Exponent * Math.Log(10)));

    private static double Infinity(ReadOnlySpan<byte> token)
    {
        ReadOnlySpan<byte> word = token is [(byte)'-' or (byte)'+', ..] ? token[1..] : token;
        return Ascii.EqualsIgnoreCase(word, "inf"u8) || Ascii.EqualsIgnoreCase(word, "infinity"u8)
            ? (token[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity)
            : double.NaN;
    }
}
