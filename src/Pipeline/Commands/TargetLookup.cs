using SidechainLR.Formats.Inputs;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

/// <summary>Finds the stored targets that a TARGET argument stands for.</summary>
internal static class TargetLookup
{
    /// <summary>By name, else by path, else by the end of a path, else by name in any case, else all under a folder.</summary>
    /// <remarks>A file stands for all its parts.</remarks>
    /// <exception cref="UsageException">Nothing matches.</exception>
    public static IReadOnlyList<ResultRow> Find(IReadOnlyList<ResultRow> results, string word)
    {
        if (word.Length == 0)
        {
            throw new UsageException("TARGET is empty; give a target's name or path.");
        }

        return Matching(results, word) ?? PartOf(results, Part.Split(word)) ?? PartOf(results, Part.Split(word, '_'))
            ?? throw new UsageException($"The store has no target '{word}'.{Advice(results, word)}");
    }

    // x#3, or x_3 as its output file is called.
    private static List<ResultRow>? PartOf(IReadOnlyList<ResultRow> results, (string File, int Number) part) =>
        part.Number > 0 && Matching(results, part.File)?.FindAll(result => result.Part == part.Number) is { Count: > 0 } found
            ? found
            : null;

    private static List<ResultRow>? Matching(IReadOnlyList<ResultRow> results, string word)
    {
        string path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(word));
        (ulong, ulong)? identity = FileStatus.Of(path).Identity;
        Func<ResultRow, bool>[] readings =
        [
            result => result.Target == word,
            result => result.Path == path,
            result => result.Path.EndsWith(Path.DirectorySeparatorChar + word, StringComparison.Ordinal),
            result => identity is not null && FileStatus.Of(result.Path).Identity == identity,
            result => InputName.Recognise(result.Path) is { } name && name.Target + name.Extension == word,
            result => result.Target.Equals(word, StringComparison.OrdinalIgnoreCase),
            result => result.Path.StartsWith(path + Path.DirectorySeparatorChar, StringComparison.Ordinal),
        ];
        return readings.Select(matches => results.Where(matches).ToList()).FirstOrDefault(found => found.Count > 0);
    }

    private static string Advice(IReadOnlyList<ResultRow> results, string word) =>
        File.Exists(word) ? " 'sidechainlr run' solves that file."
        : Spelling.Suggest(
            InputName.Recognise(word)?.Target ?? word, results.Select(result => result.Target).Distinct()) is { Length: > 0 } suggestion
            ? suggestion
        : $" It holds {Wording.Count(results.Count, "target")}; sidechainlr query \"SELECT target FROM results\" lists them.";
}
