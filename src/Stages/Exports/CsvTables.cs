using System.Buffers;
using System.Globalization;
using System.Text;
using SidechainLR.Stages.Files;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Exports;

/// <summary>The CSV files of <c>export</c>, by RFC 4180. Their columns are named as in the views, and NULL is an empty cell.</summary>
internal static class CsvTables
{
    private const string Start = "target,result_id,";

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",\";\t\r\n");

    public static void WriteResults(Stream stream, IReadOnlyList<ResultRow> results)
    {
        using StreamWriter writer = Open(stream, results.SelectMany(result => new[] { result.Path, result.Error, result.PartName }));

        // A table of whole files has no columns for parts.
        bool hasParts = results.Any(result => result.Part is not null);
        writer.WriteLine(
            Start + "path,status,energy,lower_bound,gap,method,positions,rotamers,rotamers_after_dee,"
            + "seconds,clashes,list_status,margins_status,error" + (hasParts ? ",part,part_name" : ""));
        foreach (ResultRow row in results)
        {
            object?[] cells =
            [
                row.Target, row.ResultId, row.Path, row.Status, row.Energy, row.LowerBound, row.Gap, row.Method, row.Positions,
                row.Rotamers, row.RotamersAfterDee, row.Seconds, row.Clashes, row.ListStatus, row.MarginsStatus, row.Error,
            ];
            WriteRow(writer, hasParts ? [.. cells, row.Part, row.PartName] : cells);
        }
    }

    /// <summary>A row for each rank and position. Ranks are fetched one at a time, because a list may have millions of rows.</summary>
    public static void WriteAssignments(
        Stream stream, ResultRow result, IEnumerable<RankRow> ranks, Func<int, IReadOnlyList<PositionRow>> positionsOf)
    {
        IEnumerable<string?> names = positionsOf(0).SelectMany(row => new[] { row.PositionName, row.RotamerName, row.RunnerUpName });
        using StreamWriter writer = Open(stream, names.Prepend(result.Target));
        writer.WriteLine(
            Start + "rank,energy,position,position_name,rotamer,rotamer_name,margin,runner_up,runner_up_name,chi1,chi2,chi3,chi4");
        foreach (RankRow rank in ranks)
        {
            foreach (PositionRow row in positionsOf(rank.Rank))
            {
                WriteRow(
                    writer, result.Target, result.ResultId, rank.Rank, rank.Energy,
                    row.Position, row.PositionName, row.Rotamer, row.RotamerName,
                    row.Margin, row.RunnerUp, row.RunnerUpName, row.Chi1, row.Chi2, row.Chi3, row.Chi4);
            }
        }
    }

    /// <summary>Whether a file starts as these tables do.</summary>
    public static bool IsOwn(string path)
    {
        using var reader = new StreamReader(new HashingStream(path, CancellationToken.None));
        char[] head = new char[Start.Length];
        return head.AsSpan(0, reader.ReadBlock(head)) is Start;
    }

    // Excel reads UTF-8 only after a byte-order mark, which trips simple scripts; so only names beyond ASCII bring one.
    private static StreamWriter Open(Stream stream, IEnumerable<string?> names) =>
        new(stream, new UTF8Encoding(names.Any(name => !Ascii.IsValid(name))), leaveOpen: true) { NewLine = "\n" };

    private static void WriteRow(StreamWriter writer, params object?[] cells) => writer.WriteLine(string.Join(',', cells.Select(Cell)));

    private static string Cell(object? value) => value switch
    {
        string name => Quote(SpreadsheetText.Guard(name)),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
    };

    // Some spreadsheets split at semicolons and tabs too.
    private static string Quote(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
