using System.Globalization;

namespace SidechainLR.Stages.Budgets;

/// <summary>Sizes such as <c>512M</c> and <c>1.5G</c>. The units are powers of 1,024, as in Slurm and systemd.</summary>
internal static class ByteSize
{
    private const string Units = "KMGT";

    /// <summary>Also reads <c>2GB</c>, <c>2 GiB</c> and a bare number of bytes. Returns null for anything else.</summary>
    public static long? Parse(string text)
    {
        string number = text.Trim().ToUpperInvariant();
        number = number.EndsWith("IB", StringComparison.Ordinal) ? number[..^2] : number.TrimEnd('B');
        int power = number.Length == 0 ? 0 : Units.IndexOf(number[^1], StringComparison.Ordinal) + 1;
        number = power > 0 ? number[..^1].TrimEnd() : number;
        return double.TryParse(number, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double value)
            && value * Math.Pow(1024, power) is >= 1 and < 1e18 and double bytes
            ? (long)bytes
            : null;
    }

    public static string Format(long bytes)
    {
        int power = Math.Clamp((int)Math.Log(Math.Max(bytes, 1), 1024), 0, Units.Length);
        return power == 0
            ? $"{bytes} bytes"
            : string.Create(CultureInfo.InvariantCulture, $"{bytes / Math.Pow(1024, power):0.#}{Units[power - 1]}");
    }
}
