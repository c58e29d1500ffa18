using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>A position under one rank. The margin belongs to rank 0, and the angles to structures.</summary>
internal sealed record PositionRow
{
    public int Position { get; set; }

    public string PositionName { get; set; } = "";

    public int Rotamer { get; set; }

    public string RotamerName { get; set; } = "";

    /// <summary>Whether the margin was computed. If so, a null margin means that no other rotamer is possible.</summary>
    public bool HasMargin { get; set; }

    public double? Margin { get; set; }

    public int? RunnerUp { get; set; }

    public string? RunnerUpName { get; set; }

    public double? Chi1 { get; set; }

    public double? Chi2 { get; set; }

    public double? Chi3 { get; set; }

    public double? Chi4 { get; set; }
}

/// <summary>A row of the view <c>solutions</c>.</summary>
internal sealed record RankRow(int Rank, double Energy, double AboveBest);

/// <summary>A row of the view <c>traces</c>. In a maximised file too, the lower bound is the proven one.</summary>
internal sealed record TraceRow(long Iteration, double? LowerBound, double? UpperBound, double Seconds);

/// <summary>Reads what the views hold on one target.</summary>
internal static class ResultDetails
{
    /// <summary>Opens a store whose every query sees the same state, whatever a run commits meanwhile.</summary>
    public static SqliteConnection OpenSnapshot(string path)
    {
        SqliteConnection connection = StoreConnection.OpenForReading(path);
        connection.ExecuteScript("BEGIN");
        return connection;
    }

    public static IReadOnlyList<RankRow> Ranks(SqliteConnection connection, long resultId) =>
        connection.Query<RankRow>(
            "SELECT rank, energy, above_best FROM solutions WHERE result_id = @resultId ORDER BY rank", new { resultId }).AsList();

    public static IReadOnlyList<PositionRow> Positions(
        SqliteConnection connection, long resultId, int rank = 0) => connection.Query<PositionRow>(
        """
        SELECT a.position, a.position_name, a.rotamer, a.rotamer_name,
            m.position IS NOT NULL AS has_margin, m.margin, m.runner_up, m.runner_up_name, r.chi1, r.chi2, r.chi3, r.chi4
        FROM assignments a JOIN input i ON i.id = a.result_id
        JOIN solution s ON s.answer_id = i.answer_id AND s.rank = a.rank
        LEFT JOIN margin m ON a.rank = 0 AND m.answer_id = i.answer_id AND m.position = a.position
        LEFT JOIN residue r ON s.clashes IS NOT NULL AND r.answer_id = i.answer_id AND r.position = a.position AND r.rank = coalesce(
            (SELECT o.rank FROM residue o WHERE o.answer_id = i.answer_id AND o.rank = a.rank AND o.position = a.position), 0)
        WHERE a.result_id = @resultId AND a.rank = @rank ORDER BY a.position
        """,
        new { resultId, rank }).AsList();

    public static IReadOnlyList<TraceRow> Trace(SqliteConnection connection, long resultId) => connection.Query<TraceRow>(
        "SELECT iteration, lower_bound, upper_bound, seconds FROM traces WHERE result_id = @resultId ORDER BY iteration",
        new { resultId }).AsList();

    public static IReadOnlyList<string> Warnings(SqliteConnection connection, long resultId) =>
        connection.Query<string>("SELECT warning FROM warnings WHERE result_id = @resultId", new { resultId }).AsList();
}
