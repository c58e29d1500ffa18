using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>One ranked assignment of a stored answer; its energy is as minimised.</summary>
internal sealed record StoredAssignment(int Rank, double Energy, int[] Rotamers);

/// <summary>An answer with its assignments in order of rank. Going through them needs no connection.</summary>
internal sealed record StoredAnswer(AnswerRow Row, IEnumerable<StoredAssignment> Assignments)
{
    /// <summary>For a structure with an assignment, its side chains.</summary>
    public StoredModels? Models { get; init; }
}

/// <summary>Reads whole answers back.</summary>
internal static class StoredAnswers
{
    /// <summary>Reads an answer with its first <paramref name="ranks"/> assignments, from one snapshot of the store.</summary>
    public static StoredAnswer Read(SqliteConnection connection, long answerId, int ranks = int.MaxValue)
    {
        // Unlike a transaction, a savepoint may lie inside one that the caller has begun.
        connection.ExecuteScript("SAVEPOINT answer");
        try
        {
            AnswerRow row = connection.QuerySingle<AnswerRow>("SELECT * FROM answer WHERE id = @answerId", new { answerId });
            return new StoredAnswer(row, Assignments(connection, answerId, ranks))
            {
                Models = row is { Format: "structure", Energy: not null } ? StoredModels.Read(connection, answerId, ranks) : null,
            };
        }
        finally
        {
            connection.ExecuteScript("RELEASE answer");
        }
    }

    private static IEnumerable<StoredAssignment> Assignments(SqliteConnection connection, long answerId, int ranks)
    {
        List<RankedEnergy> energies = connection.Query<RankedEnergy>(
            "SELECT rank, energy FROM solution WHERE answer_id = @answerId AND rank < @ranks ORDER BY rank",
            new { answerId, ranks }).AsList();
        ILookup<int, RankedChoice> choices = connection.Query<RankedChoice>(
            "SELECT rank, position, rotamer FROM choice WHERE answer_id = @answerId AND rank < @ranks ORDER BY rank, position",
            new { answerId, ranks }).ToLookup(choice => choice.Rank);
        int[] best = [.. choices[0].Select(choice => choice.Rotamer)];

        // Lazily, because ten thousand ranks of a large target are far bigger than their differences.
        return energies.Select(solution =>
        {
            int[] rotamers = [.. best];
            foreach (RankedChoice choice in choices[solution.Rank].Where(choice => (uint)choice.Position < best.Length))
            {
                rotamers[choice.Position] = choice.Rotamer;
            }

            return new StoredAssignment(solution.Rank, solution.Energy, rotamers);
        });
    }

    internal sealed record RankedEnergy(int Rank, double Energy);

    internal sealed record RankedChoice(int Rank, int Position, int Rotamer);
}
