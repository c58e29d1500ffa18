using System.Text.RegularExpressions;

namespace SidechainLR.Formats.Sequences;

/// <summary>What a record's header says about it.</summary>
/// <param name="ChainIds">The words that may be chain ids.</param>
/// <param name="IsExplicit">They can be nothing else, so a structure without them is the wrong one.</param>
/// <param name="Entry">The PDB code that it starts with, in lower case; otherwise empty.</param>
/// <param name="Role">Its part in an alignment, such as <c>template</c> or <c>query</c>; otherwise empty.</param>
internal sealed partial record FastaHeader(string[] ChainIds, bool IsExplicit, string Entry, string Role)
{
    public bool IsTemplate => Role is "template" or "sbjct" or "subject";

    public bool IsTarget => Role is "target" or "query";

    public static FastaHeader Parse(string header)
    {
        string word = header.Split(' ', '\t')[0];
        (string[] ids, bool isExplicit) = ChainsOf(header, word);
        return new FastaHeader(
            ids, isExplicit, EntryCode().Match(word).Value.ToLowerInvariant(), RoleWord().Match(word).Value.ToLowerInvariant());
    }

    private static (string[] Ids, bool IsExplicit) ChainsOf(string header, string word)
    {
        static string IdOf(string item) =>
            AuthorId().Match(item) is { Success: true } author ? author.Groups["id"].Value : item.Split(' ')[0];

        // Within a description, "chain" may be part of a protein's name.
        if (ChainList().Match(header) is { Success: true } list)
        {
            string[] listed = [.. list.Groups["list"].Value.Split(',', StringSplitOptions.TrimEntries).Select(IdOf)];
            bool startsField = list.Index == 0 || header[list.Index - 1] == '|';
            return (listed, startsField && listed[0] is [not (>= '0' and <= '9')] or [>= 'A' and <= 'Z', _]);
        }

        if (JoinedId().Match(word) is { Success: true } joined)
        {
            return ([joined.Groups["id"].Value], true);
        }

        string[] ids = word.Split('_', ':', '|')[^1].Split(',');
        return (ids, Array.TrueForAll(ids, id => id is [>= 'A' and <= 'Z']));
    }

    // "chain A", and the PDB's "1ABC_1|Chains A, B[auth C]|…".
    [GeneratedRegex(@"\bchains?[ _:=]+(?<list>[^|]+)", RegexOptions.IgnoreCase)]
    private static partial Regex ChainList();

    [GeneratedRegex(@"\[auth (?<id>[^\]]+)\]")]
    private static partial Regex AuthorId();

    // "chainB", "1abcB", "1abc.b", "model.B", "1ABC:B|PDBID|CHAIN|SEQUENCE".
    [GeneratedRegex(
        @"(^|[_.:|-])(?i:chain)-?(?<id>[A-Za-rt-z])($|[_|])"
        + @"|^[1-9](?![0-9]{3})[A-Za-z0-9]{3}[_:.-]?(?<id>[A-Za-z])($|\|)"
        + @"|^[^|]+[_:.](?<id>[A-Z])($|\|)")]
    private static partial Regex JoinedId();

    [GeneratedRegex("^[1-9][A-Za-z0-9]{3}(?=[A-Za-z]?($|[_:.|-]))")]
    private static partial Regex EntryCode();

    [GeneratedRegex("(?<![a-z])(template|sbjct|subject|target|query)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex RoleWord();
}
