using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>A row of the view <c>results</c>, with what is stored beside it in brief. Energies are in the file's own sense.</summary>
internal sealed record ResultRow
{
    public long ResultId { get; set; }

    public long AnswerId { get; set; }

    public string Target { get; set; } = "";

    public string Path { get; set; } = "";

    /// <summary>From 1; null for a file with one answer.</summary>
    public int? Part { get; set; }

    public string? PartName { get; set; }

    /// <summary>The file that <c>--sequences</c> gave it.</summary>
    public string? SequencePath { get; set; }

    public string Settings { get; set; } = "{}";

    public string Status { get; set; } = Statuses.Failed;

    public double? Energy { get; set; }

    public double? LowerBound { get; set; }

    public double? Gap { get; set; }

    public string Method { get; set; } = "";

    public int? Positions { get; set; }

    public int? Rotamers { get; set; }

    public int? RotamersAfterDee { get; set; }

    public long? DPrimePairs { get; set; }

    public int? NPlusPairs { get; set; }

    public double Seconds { get; set; }

    public string? Error { get; set; }

    public long RunId { get; set; }

    public long SeenRunId { get; set; }

    public string FinishedAt { get; set; } = "";

    public string Sense { get; set; } = "min";

    public string? Format { get; set; }

    public int? Clashes { get; set; }

    public string? StopReason { get; set; }

    public string? ListStatus { get; set; }

    public string? MarginsStatus { get; set; }

    /// <summary>The number of stored assignments.</summary>
    public int Ranks { get; set; }

    /// <summary>The target with its part, such as <c>x#3</c>.</summary>
    public string Name => Store.Part.Label(Target, Part);

    /// <summary>The path with its part.</summary>
    public string Label => Store.Part.Label(Path, Part);

    public bool IsMaximised => Sense == "max";

    /// <summary>The solve stopped short of a proof.</summary>
    public bool IsOpen => Status is Statuses.Feasible or Statuses.Unknown;

    /// <summary>The optimum is proven, but the list or the margins hold less than was asked for.</summary>
    public bool IsCutShort =>
        Status == Statuses.Optimal && (ListStatus is ListStates.Capped or ListStates.Unfinished || MarginsStatus == ListStates.Unfinished);

    /// <summary>Every target, in order of path and part.</summary>
    public static IReadOnlyList<ResultRow> ReadAll(SqliteConnection connection) => connection.Query<ResultRow>(
        """
        SELECT r.*, i.answer_id, i.sequence_path,
            coalesce((SELECT max(rank) + 1 FROM solution s WHERE s.answer_id = i.answer_id), 0) AS ranks
        FROM results r JOIN input i ON i.id = r.result_id ORDER BY r.path, r.part
        """).AsList();
}
