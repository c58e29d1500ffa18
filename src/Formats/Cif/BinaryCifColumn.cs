using System.Globalization;
using System.Runtime.InteropServices;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Cif;

/// <summary>Decodes a column of BinaryCIF 0.3, by undoing its encodings from the last to the first.</summary>
internal static class BinaryCifColumn
{
    private const int MostDecimals = 9;

    /// <summary>Each row's value as a CIF token.</summary>
    /// <exception cref="InvalidDataException">The column is malformed.</exception>
    public static Func<int, string> Decode(MessageValue column, int rows)
    {
        MessageValue data = column["data"];
        Func<int, string> token = data["encoding"].Items is [MessageValue only] && only["kind"].Text == "StringArray"
            ? Texts(data["data"].Bytes, only, rows)
            : Numbers(data, rows);
        if (column["mask"] is not { IsNull: false } mask)
        {
            return token;
        }

        double[] absence = OfLength(Values(mask["data"].Bytes, mask["encoding"], rows), rows);
        return row => absence[row] switch
        {
            0 => token(row),
            1 => ".",
            _ => "?",
        };
    }

    private static Func<int, string> Numbers(MessageValue data, int rows)
    {
        double[] values = OfLength(Values(data["data"].Bytes, data["encoding"], rows), rows);
        MessageValue first = data["encoding"].Items[0];
        if (first["kind"].Text == "FixedPoint"
            && Math.Ceiling(Math.Log10(first["factor"].Number)) is >= 0 and <= MostDecimals and var decimals)
        {
            string format = $"F{decimals}";
            return row => values[row].ToString(format, CultureInfo.InvariantCulture);
        }

        // Single precision is printed as such, or 1.1 would become 1.100000023841858.
        return row => !double.IsInteger(values[row]) && (float)values[row] == values[row]
            ? ((float)values[row]).ToString(CultureInfo.InvariantCulture)
            : values[row].ToString(CultureInfo.InvariantCulture);
    }

    private static Func<int, string> Texts(byte[] bytes, MessageValue encoding, int rows)
    {
        string all = encoding["stringData"].Text;
        double[] offsets = Values(encoding["offsets"].Bytes, encoding["offsetEncoding"], rows + all.Length + 2);
        string[] tokens = [.. offsets.Zip(offsets.Skip(1), (start, end) => start >= 0 && start <= end && end <= all.Length
            ? BinaryCif.Token(all[(int)start..(int)end])
            : throw new InvalidDataException("a text lies outside its data"))];
        double[] indices = OfLength(Values(bytes, encoding["dataEncoding"], rows), rows);
        return row => indices[row] < 0 ? "?"
            : indices[row] < tokens.Length ? tokens[(int)indices[row]]
            : throw new InvalidDataException($"row {row + 1} refers to a text that is not there");
    }

    private static double[] OfLength(double[] values, int rows) =>
        values.Length == rows ? values : throw new InvalidDataException($"a column has {values.Length} values for {rows} rows");

    /// <summary>A double holds every integer of the format exactly.</summary>
    private static double[] Values(byte[] bytes, MessageValue encodings, int most)
    {
        if (encodings.Items is not [.. var steps, MessageValue last] || last["kind"].Text != "ByteArray")
        {
            throw new InvalidDataException("a column's last encoding is not ByteArray");
        }

        double[] values = FromBytes(bytes, last["type"].Integer);
        foreach (MessageValue step in steps.Reverse())
        {
            values = step["kind"].Text switch
            {
                "FixedPoint" => Scale(values, origin: 0, divisor: step["factor"].Number),
                "IntervalQuantization" =>
                    Scale(values, step["min"].Number, (step["numSteps"].Number - 1) / (step["max"].Number - step["min"].Number)),
                "Delta" => RunningSums(values, step["origin"].Number),
                "RunLength" => Expand(values, most),
                "IntegerPacking" => Unpack(values, last["type"].Integer),
                string other => throw new InvalidDataException($"the encoding {Latin1Text.Quote(other)} is unknown"),
            };
        }

        return values;
    }

    // The format is little-endian, as are all processors that .NET's native builds run on.
    private static double[] FromBytes(byte[] bytes, int type) => (NumberType)type switch
    {
        NumberType.Int8 => Widen<sbyte>(bytes),
        NumberType.Int16 => Widen<short>(bytes),
        NumberType.Int32 => Widen<int>(bytes),
        NumberType.UInt8 => Widen<byte>(bytes),
        NumberType.UInt16 => Widen<ushort>(bytes),
        NumberType.UInt32 => Widen<uint>(bytes),
        NumberType.Float32 => Widen<float>(bytes),
        NumberType.Float64 => Widen<double>(bytes),
        _ => throw new InvalidDataException($"the number type {type} is unknown"),
    };

    private static double[] Widen<T>(byte[] bytes)
        where T : struct, System.Numerics.INumber<T> =>
            Array.ConvertAll(MemoryMarshal.Cast<byte, T>(bytes).ToArray(), double.CreateTruncating);

    private static double[] Scale(double[] values, double origin, double divisor) =>
        Array.ConvertAll(values, value => origin + (value / divisor));

    private static double[] RunningSums(double[] differences, double sum) => Array.ConvertAll(differences, difference => sum += difference);

    /// <summary>From pairs of a value and its count.</summary>
    private static double[] Expand(double[] runs, int most)
    {
        var values = new List<double>();
        for (int i = 0; i + 1 < runs.Length; i += 2)
        {
            values.AddRange(runs[i + 1] >= 0 && values.Count + runs[i + 1] <= most
                ? Enumerable.Repeat(runs[i], (int)runs[i + 1])
                : throw new InvalidDataException("a run of values is longer than its column"));
        }

        return [.. values];
    }

    /// <summary>A value at the limit of its type is added to the next.</summary>
    private static double[] Unpack(double[] packed, int type)
    {
        (int least, int most) = (NumberType)type switch
        {
            NumberType.Int8 => (sbyte.MinValue, sbyte.MaxValue),
            NumberType.Int16 => (short.MinValue, short.MaxValue),
            NumberType.UInt8 => (int.MinValue, byte.MaxValue),
            NumberType.UInt16 => (int.MinValue, ushort.MaxValue),
            _ => (int.MinValue, int.MaxValue),
        };
        var values = new List<double>(packed.Length);
        double sum = 0;
        foreach (double part in packed)
        {
            sum += part;
            if (part != least && part != most)
            {
                values.Add(sum);
                sum = 0;
            }
        }

        return [.. values];
    }

    private enum NumberType
    {
        Int8 = 1,
        Int16 = 2,
        Int32 = 3,
        UInt8 = 4,
        UInt16 = 5,
        UInt32 = 6,
        Float32 = 32,
        Float64 = 33,
    }
}
