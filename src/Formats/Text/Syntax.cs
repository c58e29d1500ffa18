namespace SidechainLR.Formats.Text;

internal enum ByteRole : byte
{
    Word,
    Separator,

    /// <summary>A token by itself.</summary>
    Punctuation,

    /// <summary>Starts a comment that runs to the end of the line.</summary>
    Comment,

    /// <summary>Starts a comment if doubled, and is part of a word otherwise.</summary>
    Slash,

    /// <summary>Starts a comment in the first column, and is part of a word elsewhere.</summary>
    MarginComment,
}

/// <summary>How a format's text divides into tokens.</summary>
internal sealed class Syntax
{
    // Ctrl-Z ends some files from Windows.
    private const string WhiteSpace = " \t\r\n\v\f\u001A";

    private readonly ByteRole[] _roles = new ByteRole[256];

    private Syntax(char entrySeparator, params ReadOnlySpan<(string Bytes, ByteRole Role)> roles)
    {
        EntrySeparator = (byte)entrySeparator;
        foreach ((string bytes, ByteRole role) in roles)
        {
            foreach (char each in bytes)
            {
                _roles[each] = role;
            }
        }
    }

    public static Syntax Words { get; } = new(' ', (WhiteSpace, ByteRole.Separator));

    public static Syntax Lines { get; } = new(' ', ("\r\n", ByteRole.Separator));

    public static Syntax Cfn { get; } = new(
        ',', (WhiteSpace + "\":,", ByteRole.Separator), ("{}[]", ByteRole.Punctuation), ("/", ByteRole.Slash),
        ("#", ByteRole.MarginComment));

    public static Syntax Ampl { get; } = new(
        ' ', (WhiteSpace + ",", ByteRole.Separator), (":=;[]()", ByteRole.Punctuation), ("#", ByteRole.Comment));

    /// <summary>What usually stands between a table's entries, besides white space.</summary>
    public byte EntrySeparator { get; }

    public ByteRole this[byte value] => _roles[value];
}
