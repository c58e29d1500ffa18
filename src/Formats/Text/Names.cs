using System.Text;
using System.Text.Unicode;

namespace SidechainLR.Formats.Text;

/// <summary>Makes strings of a file's bytes.</summary>
internal static class Names
{
    private const int LongestShown = 40;

    /// <summary>UTF-8 where it is valid, else Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);

    /// <summary>For a message: in quotes, short, and free of control characters.</summary>
    public static string Quote(ReadOnlySpan<byte> bytes)
    {
        string text = Decode(bytes);
        var shown = new StringBuilder("'");
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (shown.Length > LongestShown)
            {
                shown.Append("...");
                break;
            }

            shown.Append(Rune.IsControl(rune) ? "?" : rune.ToString());
        }

        return shown.Append('\'').ToString();
    }
}
