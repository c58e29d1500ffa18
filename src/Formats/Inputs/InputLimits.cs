namespace SidechainLR.Formats.Inputs;

/// <summary>What one input may hold. All are far above real use; docs/formats.md states them.</summary>
internal static class InputLimits
{
    public const long TextBytes = 64L << 30;

    /// <summary>An archive may expand to this, plus <see cref="ExpansionRatio"/> times its own size.</summary>
    public const long FreeExpansionBytes = 256L << 20;

    public const int ExpansionRatio = 10_000;

    /// <summary>Archives within archives.</summary>
    public const int CompressionLayers = 3;

    /// <summary>A zip file is held in memory, because its directory is at its end.</summary>
    public const int ZipBytes = 1 << 30;

    /// <summary>One name or number, or one line of a table.</summary>
    public const int TokenBytes = 1 << 16;

    public const int Positions = 1 << 22;

    /// <summary>At all positions together.</summary>
    public const int Rotamers = 1 << 24;

    public const int Functions = 1 << 26;

    public const int TableEntries = 1 << 28;

    /// <summary>All tables together may have this many entries, plus <see cref="EntriesPerByte"/> for each byte of the file.</summary>
    public const long FreeEntries = 1 << 27;

    public const int EntriesPerByte = 1 << 10;
}
