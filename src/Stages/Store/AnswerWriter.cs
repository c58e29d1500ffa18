using System.Diagnostics;
using Dapper;
using Microsoft.Data.Sqlite;
using SidechainLR.Solver;

namespace SidechainLR.Stages.Store;

/// <summary>Inserts answers with all their rows, inside the caller's transaction.</summary>
internal sealed class AnswerWriter(SqliteConnection connection) : IDisposable
{
    private const string InsertAnswer = """
        INSERT OR REPLACE INTO answer VALUES (
            @Id, @Uid, @RunId, @Key, @ContentHash, @SequenceHash, @Size, @Format, @Settings, @Revision, @Method, @TimeLimit,
            @Status, @StopReason, @Failure, @Error, @Sign, @Energy, @LowerBound, @ListStatus, @MarginsStatus,
            @Positions, @Rotamers, @RotamersAfterDee, @DPrimePairs, @NPlusPairs, @Iterations,
            @ReadSeconds, @PruneSeconds, @BuildSeconds, @SolveSeconds, @ModelSeconds, @StoreSeconds, @Warnings, @FinishedAt)
        """;

    private readonly RowInserter _solutions = new(connection, "solution", 4);
    private readonly RowInserter _choices = new(connection, "choice", 6);
    private readonly RowInserter _residues = new(connection, "residue", 11);
    private readonly RowInserter _clashes = new(connection, "clash", 7);
    private readonly RowInserter _margins = new(connection, "margin", 5);
    private readonly RowInserter _trace = new(connection, "trace", 6);

    /// <summary>Writes answers whose ids are set. One with an id below <paramref name="firstNewId"/> replaces a checkpoint.</summary>
    public void Write(IReadOnlyList<Answer> answers, long firstNewId, SqliteTransaction transaction)
    {
        foreach (Answer answer in answers)
        {
            long started = Stopwatch.GetTimestamp();
            if (answer.Row.Id < firstNewId)
            {
                connection.ExecuteScript(string.Concat(Schema.AnswerTables.Select(table => $"DELETE FROM {table} WHERE answer_id = {answer.Row.Id};")));
            }

            WriteRows(answer.Row.Id, answer);
            answer.Row.StoreSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        List<AnswerRow> rows = [.. answers.Select(answer => answer.Row)];
        connection.Execute(InsertAnswer, rows, transaction);
    }

    public void Dispose()
    {
        _solutions.Dispose();
        _choices.Dispose();
        _residues.Dispose();
        _clashes.Dispose();
        _margins.Dispose();
        _trace.Dispose();
    }

    private void WriteRows(long id, Answer answer)
    {
        foreach (SolutionRow row in answer.Solutions)
        {
            _solutions.Row(id).Integer(row.Rank).Real(row.Energy).Integer(row.Clashes).Insert();
        }

        foreach (ChoiceRow row in answer.Choices)
        {
            _choices.Row(id).Integer(row.Rank).Integer(row.Position).Text(row.PositionName).Integer(row.Rotamer).Text(row.RotamerName).Insert();
        }

        foreach (ResidueRow row in answer.Residues)
        {
            _residues.Row(id).Integer(row.Rank).Integer(row.Position)
                .Text(row.Chain).Integer(row.Number).Text(row.InsertionCode).Text(row.AminoAcid)
                .Real(row.Chi1).Real(row.Chi2).Real(row.Chi3).Real(row.Chi4).Insert();
        }

        foreach ((int ordinal, ClashRow row) in answer.Clashes.Index())
        {
            _clashes.Row(id).Integer(ordinal).Text(row.Residue1).Text(row.Atom1).Text(row.Residue2).Text(row.Atom2).Real(row.Distance).Insert();
        }

        foreach (MarginRow row in answer.Margins)
        {
            _margins.Row(id).Integer(row.Position).Real(row.Margin).Integer(row.RunnerUp).Text(row.RunnerUpName).Insert();
        }

        foreach (TracePoint point in answer.Trace)
        {
            _trace.Row(id).Integer(point.Iteration).Real(point.LowerBound).Real(point.UpperBound).Real(point.Step).Real(point.Seconds).Insert();
        }
    }
}
