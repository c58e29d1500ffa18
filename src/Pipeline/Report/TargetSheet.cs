using System.Globalization;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>What <c>show</c> prints: plain text, with no markup for a name to break.</summary>
internal sealed class TargetSheet(SqliteConnection connection, ResultRow result, TextWriter output)
{
    private const int ListedRanks = 10;
    private const int ListedPositions = 30;
    private const int ListedDifferences = 4;

    public bool AllRanks { get; init; }

    public bool AllPositions { get; init; }

    public void Print(int rank)
    {
        IReadOnlyList<PositionRow> best = ResultDetails.Positions(connection, result.ResultId);
        Line($"{result.Name}: {result.Status} ({Phrases.Meaning(result)})");
        PrintFacts(best);
        if (Convergence.Of(ResultDetails.Trace(connection, result.ResultId)) is { } trace)
        {
            Heading("Convergence (* best assignment, . bound, = both)");
            foreach (string line in TextPlot.Lines(trace))
            {
                Line($"  {line}");
            }
        }

        if (result.Ranks > 1)
        {
            PrintRanks(best);
        }

        if (best.Count > 0)
        {
            PrintPositions(rank, best);
        }
    }

    private static string? Energy(double? energy) => energy is { } value ? Wording.Energy(value) : null;

    private static string Angles(PositionRow row) =>
        string.Join(' ', new[] { row.Chi1, row.Chi2, row.Chi3, row.Chi4 }
            .OfType<double>()
            .Select(chi => chi.ToString("0", CultureInfo.InvariantCulture).PadLeft(4)));

    private void PrintFacts(IReadOnlyList<PositionRow> best)
    {
        string pruned = result.RotamersAfterDee is { } left ? $", {left} after dead-end elimination" : "";
        (string Name, string? Value)[] facts =
        [
            ("path", result.Path),
            ("part", result.Part is { } part ? $"{part}: {result.PartName}" : null),
            ("sequences", result.SequencePath),
            ("energy", Energy(result.Energy) + (result is { IsMaximised: true, Energy: not null } ? " (maximised)" : "")),
            (result.IsMaximised ? "upper bound" : "lower bound", Energy(result.LowerBound)),
            ("gap", Energy(result.Gap)),
            ("size", result is { Positions: { } positions, Rotamers: { } rotamers }
                ? $"{Wording.Count(positions, "position")}, {Wording.Count(rotamers, "rotamer")}{pruned}"
                : null),
            ("clashes", $"{result.Clashes}"),
            ("listed", Phrases.List(result)),
            ("margins", Phrases.Margins(result, best)),
            ("run", $"{result.RunId}, method {result.Method}, {Phrases.Seconds(result.Seconds)}, finished {result.FinishedAt}"),
            .. ResultDetails.Warnings(connection, result.ResultId).Select(warning => ("warning", warning)),
        ];
        foreach ((string name, string? value) in facts.Where(fact => !string.IsNullOrEmpty(fact.Value)))
        {
            Line($"  {name,-12} {value}");
        }
    }

    private void PrintRanks(IReadOnlyList<PositionRow> best)
    {
        string Differences(RankRow rank)
        {
            PositionRow[] changed = [.. ResultDetails.Positions(connection, result.ResultId, rank.Rank)
                .Where(row => row.Rotamer != best[row.Position].Rotamer)];
            return string.Join(", ", changed.Take(ListedDifferences).Select(row => $"{row.PositionName}={row.RotamerName}"))
                + (changed.Length > ListedDifferences ? $" and {changed.Length - ListedDifferences} more" : "");
        }

        Heading("Assignments");
        Table(ResultDetails.Ranks(connection, result.ResultId), AllRanks ? int.MaxValue : ListedRanks, [
            new("rank", rank => $"{rank.Rank}", IsNumber: true),
            new("energy", rank => Wording.Energy(rank.Energy), IsNumber: true),
            new("from best", rank => Wording.Energy(rank.AboveBest), IsNumber: true),
            new("differs at", Differences),
        ]);
    }

    private void PrintPositions(int rank, IReadOnlyList<PositionRow> best)
    {
        static string Other(string? name, int? index) => name == $"{index}" ? "" : name ?? "";

        Heading(rank == 0 ? "Rotamers of the best assignment" : $"Rotamers of rank {rank}");
        IReadOnlyList<PositionRow> shown = rank == 0 ? best : ResultDetails.Positions(connection, result.ResultId, rank);
        Table(shown, AllPositions ? int.MaxValue : ListedPositions, [
            new("position", row => $"{row.Position}", IsNumber: true),
            new("name", row => Other(row.PositionName, row.Position)),
            new("rotamer", row => $"{row.Rotamer}", IsNumber: true),
            new("name", row => Other(row.RotamerName, row.Rotamer)),
            new("chi angles", Angles),
            new("margin", row => row.HasMargin ? Energy(row.Margin) ?? "no other" : "", IsNumber: true),
            new("runner-up", row => row.RunnerUpName ?? ""),
            new("rank 0 has", row => row.Rotamer == best[row.Position].Rotamer ? "" : best[row.Position].RotamerName),
        ]);
    }

    // A column with nothing in it is left out.
    private void Table<T>(IReadOnlyList<T> rows, int most, Column<T>[] columns)
    {
        List<string[]> padded = [];
        foreach (Column<T> column in columns)
        {
            string[] cells = [column.Title, .. rows.Take(most).Select(row => Wording.Printable(column.Cell(row)))];
            int width = cells.Max(cell => cell.Length);
            if (cells.Skip(1).Any(cell => cell.Length > 0))
            {
                padded.Add(Array.ConvertAll(cells, cell => column.IsNumber ? cell.PadLeft(width) : cell.PadRight(width)));
            }
        }

        for (int line = 0; line < padded[0].Length; line++)
        {
            Line($"  {string.Join("  ", padded.Select(cells => cells[line]))}");
        }

        if (rows.Count > most)
        {
            Line($"  and {rows.Count - most} more; --all lists them");
        }
    }

    private void Heading(string title) => output.WriteLine($"\n{title}");

    private void Line(string text) => output.WriteLine(Wording.Printable(text).TrimEnd());

    private sealed record Column<T>(string Title, Func<T, string> Cell, bool IsNumber = false);
}
