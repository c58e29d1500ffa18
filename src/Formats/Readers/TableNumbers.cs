using System.Globalization;
using System.Runtime.CompilerServices;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads a table's numbers as spreadsheets write them, and refuses a file whose decimal mark is in doubt.</summary>
internal sealed class TableNumbers(string fileName, byte delimiter)
{
    private readonly byte[] _name = new byte[20];
    private long _pointLine;
    private long _commaLine;
    private bool _commaIsDecimal = delimiter == ';';

    private static ReadOnlySpan<byte> MinusSign => "\u2212"u8;

    public double Energy(ReadOnlySpan<byte> field, long line)
    {
        if (!Entries.TryConvert(field, EntryMeaning.Energy, out double energy, out _))
        {
            return Localised(field, line);
        }

        if (_pointLine == 0 && field.Contains((byte)'.'))
        {
            _pointLine = line;
        }

        return energy;
    }

    /// <summary>A name, with 3.0 as 3: pandas writes integers so in a column that has gaps. Valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> Name(ReadOnlySpan<byte> field) =>
        field.Length < 3 || field[0] > '9' || DecimalText.TryParseInteger(field, out _) ? field : WithoutFraction(field);

    /// <summary>Call after the last row.</summary>
    public void CheckDecimalMark()
    {
        if (_commaLine > 0 && _pointLine > 0)
        {
            throw new InputException(fileName, Math.Max(_commaLine, _pointLine),
                $"line {_pointLine} has a point in its energy and line {_commaLine} a comma; "
                + "use one decimal mark and no thousands separators");
        }

        if (_commaLine > 0 && !_commaIsDecimal)
        {
            throw new InputException(
                fileName, _commaLine, "the comma in this energy is ambiguous: it may mark decimals or thousands; write a decimal point");
        }
    }

    private ReadOnlySpan<byte> WithoutFraction(ReadOnlySpan<byte> field)
    {
        if (field.EndsWith(",0"u8) && DecimalText.TryParseInteger(field[..^2], out _))
        {
            return field[..^2];
        }

        return field.Contains((byte)'.') && DecimalText.TryParse(field, out DecimalText number) && double.IsInteger(number.Value)
            && Math.Abs(number.Value) < 1e15
            && ((long)number.Value).TryFormat(_name, out int length, provider: CultureInfo.InvariantCulture)
                ? _name.AsSpan(0, length)
                : field;
    }

    private double Localised(ReadOnlySpan<byte> field, long line)
    {
        Span<byte> plain = field.Length <= 128 ? stackalloc byte[field.Length] : new byte[field.Length];
        field.CopyTo(plain);
        if (field.StartsWith(MinusSign))
        {
            plain = plain[(MinusSign.Length - 1)..];
            plain[0] = (byte)'-';
        }

        int comma = plain.IndexOf((byte)',');
        if (comma >= 0)
        {
            plain[comma] = (byte)'.';
            _commaLine = _commaLine > 0 ? _commaLine : line;
            _commaIsDecimal |= plain.Length - comma != 4 || plain.TrimStart("+-"u8) is [(byte)'0' or (byte)'.', ..] or { Length: > 7 };
        }

        return Entries.TryConvert(plain, EntryMeaning.Energy, out double energy, out _)
            ? energy
            : throw new InputException(
                fileName, line, field.IsEmpty ? "the energy is missing" : Entries.Explain(field, EntryMeaning.Energy));
    }
}
