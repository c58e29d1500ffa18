using System.Buffers;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>Writes words so that a POSIX shell reads each back as it is.</summary>
internal static class Shell
{
    private static readonly SearchValues<char> Harmless =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-+=%:,./@");

    public static bool IsPlain(string word) => word.Length > 0 && !word.AsSpan().ContainsAnyExcept(Harmless);

    public static string Quote(string word) => IsPlain(word) ? word : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    public static string Join(IEnumerable<string> words) => string.Join(' ', words.Select(Quote));
}
