using System.Text.RegularExpressions;

namespace SidechainLR.Formats.Sequences;

internal enum DesignProgram
{
    /// <summary>Writes the designed chains, sorted by id, with an X for each number that the chain skips.</summary>
    ProteinMpnn,

    /// <summary>Writes all the protein chains that it read, sorted by id, with a letter for each CA.</summary>
    LigandMpnn,
}

/// <summary>A header that a design program wrote.</summary>
/// <param name="Program">Which one.</param>
/// <param name="IsNative">The record repeats the input's sequence, and is no design.</param>
/// <param name="Chains">The ids after <c>designed_chains=</c>, if the header has that.</param>
internal sealed partial record MpnnHeader(DesignProgram Program, bool IsNative, string[]? Chains)
{
    /// <summary>Null for any other header.</summary>
    public static MpnnHeader? Parse(string? header)
    {
        if (header is null || !header.Contains('='))
        {
            return null;
        }

        HashSet<string> keys = new(Key().Matches(header).Select(key => key.Value), StringComparer.OrdinalIgnoreCase);
        string[]? chains = DesignedChains().Match(header) is { Success: true } list
            ? [.. list.Groups["ids"].Value.Split(',').Select(id => id.Trim(' ', '\'', '"'))]
            : null;
        return keys.Contains("T") && keys.Contains("sample") ? new MpnnHeader(DesignProgram.ProteinMpnn, IsNative: false, chains)
            : keys.Contains("T") && keys.Contains("id") ? new MpnnHeader(DesignProgram.LigandMpnn, IsNative: false, chains)
            : keys.Contains("T") && keys.Contains("num_res") ? new MpnnHeader(DesignProgram.LigandMpnn, IsNative: true, chains)
            : chains is not null ? new MpnnHeader(DesignProgram.ProteinMpnn, IsNative: keys.Contains("fixed_chains"), chains)
            : null;
    }

    [GeneratedRegex(@"\b\w+(?==)")]
    private static partial Regex Key();

    [GeneratedRegex(@"\bdesigned_chains=\[(?<ids>[^\]]*)\]", RegexOptions.IgnoreCase)]
    private static partial Regex DesignedChains();
}
