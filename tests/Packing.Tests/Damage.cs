using System.IO.Compression;
using System.Text;

namespace SidechainLR.Packing.Tests;

/// <summary>A text as it may be saved, and as it may be broken.</summary>
internal static class Damage
{
    /// <summary>The same content in other encodings, with other line ends, and compressed.</summary>
    public static IEnumerable<byte[]> Savings(string text) =>
    [
        Encoding.UTF8.GetBytes(text.TrimEnd('\n')),
        Encoding.UTF8.GetBytes("\uFEFF\n" + text.Replace("\n", "  \r\n")),
        Encoding.UTF8.GetBytes(text.Replace('\n', '\r')),
        Encoding.Unicode.GetBytes("\uFEFF" + text),
        Encoding.BigEndianUnicode.GetBytes(text),
        Gzip(Encoding.UTF8.GetBytes(text)),
    ];

    public static byte[] Gzip(byte[] content)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(content);
        }

        return packed.ToArray();
    }

    /// <summary>Cuts the text off, or deletes, repeats or inserts a piece of it.</summary>
    public static string Of(string text, Random random, params string[] pieces)
    {
        int start = random.Next(text.Length);
        int end = Math.Min(text.Length, start + random.Next(1, random.Next(2) == 0 ? 3 : 40));
        return random.Next(5) switch
        {
            0 => text[..start],
            1 => text[..start] + text[end..],
            2 => text[..end] + text[start..],
            3 => text[..start] + pieces[random.Next(pieces.Length)] + text[end..],
            _ => text[..start] + pieces[random.Next(pieces.Length)] + text[start..],
        };
    }
}
