using System.Globalization;

namespace SidechainLR.Stages.Exports;

/// <summary>Keeps a name from being read as a formula, a number, a date or a truth value. Quotes in a CSV file do not.</summary>
internal static class SpreadsheetText
{
    // A spreadsheet shows a longer integer with an exponent.
    private const int MostPlainDigits = 11;

    /// <summary>Puts an apostrophe before text that a spreadsheet would alter, and before text that starts with one.</summary>
    public static string Guard(string text) => WouldAlter(text.Trim()) || text is ['\t' or '\r', ..] ? "'" + text : text;

    private static bool WouldAlter(string text) =>
        text is ['=' or '+' or '-' or '@' or '#' or '\'', ..] || text.ToUpperInvariant() is "TRUE" or "FALSE"
        || (text.Any(char.IsDigit) && !IsPlainInteger(text) && Words(text).All(word => IsPartOfValue(word, text)));

    // An index such as 12 looks the same as a number and as text.
    private static bool IsPlainInteger(string text) =>
        text is "0" or [not '0', ..] && text.Length <= MostPlainDigits && text.All(char.IsAsciiDigit);

    private static string[] Words(string text) =>
        string.Concat(text.Select(letter => char.IsLetter(letter) ? char.ToUpperInvariant(letter) : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);

    // As in 1e10, 2024-01-02T03:04Z, 1 p, 1pm and SEPT2.
    private static bool IsPartOfValue(string word, string text) => word switch
    {
        "E" => !char.IsLetter(text[0]) && !char.IsLetter(text[^1]),
        "T" or "Z" or "A" or "P" => char.IsDigit(text[0]) && text.AsSpan().ContainsAny(':', ' '),
        "AM" or "PM" => char.IsDigit(text[0]),
        _ => word.Length >= 3
            && DateTimeFormatInfo.InvariantInfo.MonthNames.Any(month => month.StartsWith(word, StringComparison.OrdinalIgnoreCase)),
    };
}
