namespace SidechainLR.Formats.Inputs;

/// <summary>A fault in an input's content. The message reads "file, line 12: cause".</summary>
/// <param name="file">The file's name, without its folder, so that the message survives a move.</param>
/// <param name="line">The 1-based line, or null where the fault has no one place.</param>
/// <param name="cause">What was found and, where it is not plain, what to do.</param>
internal sealed class InputException(string file, long? line, string cause)
    : Exception(line is null ? $"{file}: {cause}" : $"{file}, line {line}: {cause}")
{
    public string FileName => file;

    public long? Line => line;

    public string Cause => cause;

    /// <summary>The file is plainly no input at all (a README, a list of sources): skipped when found in a directory.</summary>
    public bool IsForeign { get; init; }

    /// <summary>The file is sound, but has no amino acid that could take a side chain.</summary>
    public bool HasNothingToPack { get; init; }

    /// <summary>The structure is sound, but its new sequence or an option does not fit it.</summary>
    public bool IsMisfit { get; init; }

    /// <summary>The file holds structures in a form that is not read.</summary>
    public bool IsRefusedFormat { get; init; }

    /// <summary>The file may be sound, but needs more memory than the reader was allowed.</summary>
    public bool IsOverBudget { get; init; }
}
