using System.Text;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Where a table keeps its five columns.</summary>
/// <param name="Delimiter">The byte between fields, or <see cref="TableRow.Blanks"/>.</param>
/// <param name="Position1">The 0-based column of the first position; the next four are alike.</param>
/// <param name="Rotamer1">The first rotamer.</param>
/// <param name="Position2">The second position.</param>
/// <param name="Rotamer2">The second rotamer.</param>
/// <param name="Energy">The energy.</param>
/// <param name="Columns">How many fields a row has.</param>
internal sealed record TableLayout(byte Delimiter, int Position1, int Rotamer1, int Position2, int Rotamer2, int Energy, int Columns)
{
    /// <summary>Where the rows start in the first block.</summary>
    public int Start { get; init; }

    /// <summary>The header's line, or empty.</summary>
    public byte[] Header { get; init; } = [];

    /// <summary>What the user should know about the choice of columns, if anything.</summary>
    public string? Warning { get; init; }

    /// <summary>The column of row numbers in a table whose columns were not told by name, or -1.</summary>
    public int RowNumbers { get; init; } = -1;

    /// <summary>Between blanks an empty field cannot be seen, so a self energy may have two fields fewer.</summary>
    public bool AllowsShortRows => Delimiter == TableRow.Blanks && (Position2, Rotamer2, Energy) == (Columns - 3, Columns - 2, Columns - 1);

    /// <summary>The usual order, with the energy last of <paramref name="columns"/>.</summary>
    public static TableLayout InOrder(byte delimiter, int columns) =>
        new(delimiter, columns - 5, columns - 4, columns - 3, columns - 2, columns - 1, columns);

    /// <summary>What pandas, R and databases write for an absent second position.</summary>
    public static bool IsAbsent(ReadOnlySpan<byte> position, ReadOnlySpan<byte> rotamer) =>
        position.IsEmpty || (position[^1] > '9' && IsNull(position) && IsNull(rotamer));

    /// <summary>What spreadsheets call a row of sums, which would pass for one more position.</summary>
    public static bool IsSummary(ReadOnlySpan<byte> position) =>
        Ascii.EqualsIgnoreCase(position, "total"u8) || Ascii.EqualsIgnoreCase(position, "totals"u8)
        || Ascii.EqualsIgnoreCase(position, "grand total"u8) || Ascii.EqualsIgnoreCase(position, "sum"u8)
        || Ascii.EqualsIgnoreCase(position, "mean"u8) || Ascii.EqualsIgnoreCase(position, "average"u8);

    /// <summary>Whether a field is a number, with either decimal mark.</summary>
    public static bool IsNumber(ReadOnlySpan<byte> field) =>
        Entries.TryConvert(
            Encoding.UTF8.GetBytes(Names.Decode(field).Replace(',', '.').Replace('\u2212', '-')), EntryMeaning.Reward, out _, out _);

    /// <summary>The layout for rows that start with a name which the header lacks, as R writes them.</summary>
    public TableLayout WithRowNames() => this with
    {
        Position1 = Position1 + 1,
        Rotamer1 = Rotamer1 + 1,
        Position2 = Position2 + 1,
        Rotamer2 = Rotamer2 + 1,
        Energy = Energy + 1,
        Columns = Columns + 1,
    };

    private static bool IsNull(ReadOnlySpan<byte> field) =>
        field.IsEmpty || field.SequenceEqual("NA"u8) || field.SequenceEqual("<NA>"u8) || field.SequenceEqual("None"u8)
        || Ascii.EqualsIgnoreCase(field, "nan"u8) || Ascii.EqualsIgnoreCase(field, "null"u8);
}
