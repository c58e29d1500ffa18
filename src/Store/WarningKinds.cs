using System.Text.RegularExpressions;

namespace SidechainLR.Store;

/// <summary>Counts the targets that have each kind of warning.</summary>
internal sealed partial class WarningKinds
{
    private readonly Dictionary<string, int> _targets = [];

    /// <summary>The commonest first.</summary>
    public IReadOnlyList<(string Kind, int Targets)> Counts =>
    [
        .. _targets.OrderByDescending(kind => kind.Value).ThenBy(kind => kind.Key, StringComparer.Ordinal)
            .Select(kind => (kind.Key, kind.Value)),
    ];

    /// <summary>A warning up to its first colon or semicolon, without the names and numbers that are its own.</summary>
    public static string Of(string warning) =>
        Particular().Replace(warning.Split([": ", "; "], 2, StringSplitOptions.None)[0].TrimEnd('.'), "…");

    /// <summary>Takes all the warnings of one target.</summary>
    public void Add(IEnumerable<string> warnings)
    {
        foreach (string kind in warnings.Select(Of).Distinct())
        {
            _targets[kind] = _targets.GetValueOrDefault(kind) + 1;
        }
    }

    // Quoted text, a file's name, a chain's id, or a number other than that of the standard amino acids.
    [GeneratedRegex(@"(?<!\w)'[^']*'|[^\s,]+\.[A-Za-z][^\s,]*|(?<=\bchains? )[A-Z0-9]\w*|\b(?!20 standard)\d[\d.]*")]
    private static partial Regex Particular();
}
