using System.Globalization;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>What <c>show</c> and the report both say of a target.</summary>
internal static class Phrases
{
    public static string Number(long number) => number.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{Number(count)} {noun}s";

    /// <summary>An energy or a difference to three decimals, but never so that a small one reads as zero.</summary>
    public static string Brief(double value) =>
        value.ToString(Math.Abs(value) is (> 1e-9 and < 5e-4) or >= 1e9 ? "0.0e0" : "0.000", CultureInfo.InvariantCulture);

    public static string Seconds(double seconds) => Wording.Duration(TimeSpan.FromSeconds(seconds));

    public static string Meaning(ResultRow result) => result.Status switch
    {
        Statuses.Optimal => "proven",
        Statuses.Infeasible => "every assignment is forbidden",
        Statuses.Feasible => $"not proven: {WhyStopped(result)}",
        Statuses.Unknown => $"no allowed assignment found: {WhyStopped(result)}",
        _ => Cause(result),
    };

    public static string WhyStopped(ResultRow result) => result.StopReason switch
    {
        Stops.TimeLimit => "stopped at the time limit",
        Stops.Interrupted => "interrupted",
        Stops.Checkpoint => "saved during a solve that has not ended",
        _ => "the subgradient method does not search",
    };

    /// <summary>A failure's message without the file's name in front.</summary>
    public static string Cause(ResultRow result)
    {
        string error = result.Error ?? "";
        string file = Path.GetFileName(result.Path);
        return error.StartsWith(file, StringComparison.Ordinal) ? error[file.Length..].TrimStart(',', ':', ' ') : error;
    }

    /// <summary>Null unless a list was asked for.</summary>
    public static string? List(ResultRow result) => result.ListStatus switch
    {
        null => null,
        ListStates.Capped => $"the lowest {Number(result.Ranks)} assignments; the window holds more",
        ListStates.Unfinished => $"{Count(result.Ranks, "assignment")}, cut short: some may be missing",
        _ => Count(result.Ranks, "assignment"),
    };

    /// <summary>Null unless margins were asked for.</summary>
    public static string? Margins(ResultRow result, IReadOnlyList<PositionRow> positions)
    {
        if (result.MarginsStatus is null || positions.Count == 0)
        {
            return null;
        }

        string[] least = [.. positions
            .Where(row => row.Margin is not null)
            .OrderBy(row => row.Margin)
            .Take(3)
            .Select(row => $"{Name(row)} ({Brief(row.Margin!.Value)})")];
        string summary = least is [] ? "" : $"smallest at {string.Join(", ", least)}";
        return result.MarginsStatus == ListStates.Unfinished
            ? $"cut short at {positions.Count(row => row.HasMargin)} of "
                + $"{Count(positions.Count, "position")}{(least is [] ? "" : "; ")}{summary}"
            : least is [] ? "no position can take another rotamer" : summary;
    }

    private static string Name(PositionRow row) =>
        row.PositionName.All(char.IsAsciiDigit) ? $"position {row.PositionName}" : row.PositionName;
}
