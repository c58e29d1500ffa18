using System.Diagnostics;
using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store;

/// <summary>Inserts answers with all their rows, inside the caller's transaction.</summary>
internal sealed class AnswerWriter(SqliteConnection connection, string path) : IDisposable
{
    private const string InsertAnswer = """
        INSERT OR REPLACE INTO answer VALUES (
            @Id, @Uid, @RunId, @Key, @ContentHash, @SequenceHash, @Size, @Format, @Settings, @Revision, @Method, @TimeLimit,
            @Status, @StopReason, @Failure, @Error, @Sign, @Energy, @LowerBound, @ListStatus, @MarginsStatus,
            @Positions, @Rotamers, @RotamersAfterDee, @DPrimePairs, @NPlusPairs, @Iterations,
            @ReadSeconds, @PruneSeconds, @BuildSeconds, @SolveSeconds, @ModelSeconds, @StoreSeconds, @Warnings, @FinishedAt)
        """;

    private readonly StoreStatements _statements = new(connection, path);

    /// <summary>Writes answers whose ids are set. One with an id below <paramref name="firstNewId"/> replaces a checkpoint.</summary>
    public void Write(IReadOnlyList<Answer> answers, long firstNewId, SqliteTransaction transaction)
    {
        foreach (Answer answer in answers)
        {
            long started = Stopwatch.GetTimestamp();
            if (answer.Row.Id < firstNewId)
            {
                string Delete(string table) => $"DELETE FROM {table} WHERE answer_id = {answer.Row.Id};";
                connection.ExecuteScript(string.Concat(Schema.AnswerTables.Select(Delete)));
            }

            WriteRows(answer.Row.Id, answer);
            answer.Row.StoreSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        }

        List<AnswerRow> rows = [.. answers.Select(answer => answer.Row)];
        connection.Execute(InsertAnswer, rows, transaction);
    }

    public void Dispose() => _statements.Dispose();

    private void WriteRows(long id, Answer answer)
    {
        Insert(id, "solution VALUES (?,?,?,?)", answer.Solutions, static (insert, row) => insert
            .Bind(row.Rank).Bind(row.Energy).Bind(row.Clashes));
        Insert(id, "choice VALUES (?,?,?,?,?,?)", answer.Choices, static (insert, row) => insert
            .Bind(row.Rank).Bind(row.Position).Bind(row.PositionName).Bind(row.Rotamer).Bind(row.RotamerName));
        Insert(id, "residue VALUES (?,?,?,?,?,?,?,?,?,?,?)", answer.Residues, static (insert, row) => insert
            .Bind(row.Rank).Bind(row.Position)
            .Bind(row.Chain).Bind(row.Number).Bind(row.InsertionCode).Bind(row.AminoAcid)
            .Bind(row.Chi1).Bind(row.Chi2).Bind(row.Chi3).Bind(row.Chi4));
        Insert(id, "model VALUES (?,?,?)", answer.Models, static (insert, row) => insert
            .Bind(row.Rank).Bind(row.SideChains));
        Insert(id, "clash VALUES (?,?,?,?,?,?,?)", [.. answer.Clashes.Index()], static (insert, clash) => insert
            .Bind(clash.Index)
            .Bind(clash.Item.Residue1).Bind(clash.Item.Atom1).Bind(clash.Item.Residue2).Bind(clash.Item.Atom2).Bind(clash.Item.Distance));
        Insert(id, "margin VALUES (?,?,?,?,?)", answer.Margins, static (insert, row) => insert
            .Bind(row.Position).Bind(row.Margin).Bind(row.RunnerUp).Bind(row.RunnerUpName));
        Insert(id, "trace VALUES (?,?,?,?,?,?)", answer.Trace, static (insert, row) => insert
            .Bind(row.Iteration).Bind(row.LowerBound).Bind(row.UpperBound).Bind(row.Step).Bind(row.Seconds));
    }

    // Every such table has the answer's id as its first column.
    private void Insert<TRow>(long answerId, string into, IReadOnlyList<TRow> rows, Func<Statement, TRow, Statement> bind)
    {
        if (rows.Count == 0)
        {
            return;
        }

        Statement insert = _statements[$"INSERT OR REPLACE INTO {into}"].With();
        foreach (TRow row in rows)
        {
            bind(insert.Bind(answerId), row).Execute();
        }
    }
}
