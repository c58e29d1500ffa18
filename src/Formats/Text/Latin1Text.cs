using System.Buffers;
using System.Text;
using System.Text.Unicode;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Streams;

namespace SidechainLR.Formats.Text;

/// <summary>The whole text of a structure or a sequence file, with a character for each byte, so that it can be written back.</summary>
internal static class Latin1Text
{
    public const int MostBytes = 1 << 29;

    /// <summary>About what the text and the atoms read from it take in memory.</summary>
    public const int HeldBytesPerByte = 6;

    private const int LongestQuote = 24;

    /// <summary>Decompressed and decoded, with LF ending its lines.</summary>
    public static string ReadText(Stream raw, string fileName, ReadOptions options) => WithLineFeeds(ReadBytes(raw, fileName, options));

    /// <summary>Decompressed and decoded, with a character for each byte.</summary>
    public static string ReadBytes(Stream raw, string fileName, ReadOptions options)
    {
        using Stream source = InputStreams.OpenText(raw, fileName);
        var bytes = new ArrayBufferWriter<byte>(1 << 16);
        while (source.Read(bytes.GetSpan(1 << 14)) is > 0 and int read)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            bytes.Advance(read);
            if (bytes.WrittenCount > MostBytes)
            {
                throw new InputException(fileName, null, $"the text is longer than the limit of {MostBytes >> 20} MB for a structure");
            }

            if (bytes.FreeCapacity < 1 << 14)
            {
                options.Reserve?.Invoke(3L * bytes.Capacity);
            }
        }

        options.Reserve?.Invoke((long)HeldBytesPerByte * bytes.WrittenCount);
        return Encoding.Latin1.GetString(bytes.WrittenSpan);
    }

    public static string WithLineFeeds(string text) => text.Contains('\r') ? text.Replace("\r\n", "\n").Replace('\r', '\n') : text;

    /// <summary>What a writer puts into a stream, with a character for each byte.</summary>
    public static string TextOf(Action<Stream> write)
    {
        using var output = new MemoryStream();
        write(output);
        return Encoding.Latin1.GetString(output.GetBuffer(), 0, (int)output.Length);
    }

    /// <summary>What a piece of the text means: UTF-8 if its bytes are valid as that, and otherwise Latin-1.</summary>
    public static string Decode(ReadOnlySpan<char> text)
    {
        byte[] bytes = Encoding.Latin1.GetBytes(text.ToArray());
        return Utf8.IsValid(bytes) && !text.ContainsAnyExceptInRange('\0', '\xFF') ? Encoding.UTF8.GetString(bytes) : text.ToString();
    }

    /// <summary>A piece of the input, short and printable enough for a message.</summary>
    public static string Quote(ReadOnlySpan<char> text) =>
        $"'{string.Concat(Decode(text).Trim().Take(LongestQuote).Select(c => char.IsControl(c) ? '?' : c))}'";
}
