using System.Globalization;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Writers;

/// <summary>A file being written as UTF-8 text, and the notes for whoever asked for it.</summary>
internal sealed class TextOutput(Stream stream, string fileName) : IDisposable
{
    private readonly StreamWriter _writer = new(stream, bufferSize: 1 << 16, leaveOpen: true);

    public List<string> Notes { get; } = [];

    public TextOutput Put(string text)
    {
        _writer.Write(text);
        return this;
    }

    /// <summary>Writes a number, a double with the fewest digits that read back the same.</summary>
    public TextOutput Put<T>(T number)
        where T : struct, ISpanFormattable
    {
        Span<char> digits = stackalloc char[40];
        number.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        _writer.Write(digits[..length]);
        return this;
    }

    public InputException Refusal(string cause) => new(fileName, null, cause);

    public void Dispose() => _writer.Dispose();
}
