using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>One target in the report: its figures and its plots.</summary>
internal static class TargetCard
{
    private const int ListedWarnings = 3;

    public static Html Render(SqliteConnection connection, ResultRow result)
    {
        string id = $"t{result.ResultId}";
        IReadOnlyList<PositionRow> positions = result.MarginsStatus is null ? [] : ResultDetails.Positions(connection, result.ResultId);
        IReadOnlyList<string> warnings = ResultDetails.Warnings(connection, result.ResultId);
        string?[] notes =
        [
            Phrases.Margins(result, positions) is { } margins ? $"Margins: {margins}" : null,
            .. warnings.Take(ListedWarnings).Select(warning => $"Warning: {warning}"),
            warnings.Count > ListedWarnings
                ? $"{Phrases.Count(warnings.Count - ListedWarnings, "more warning")}, which 'sidechainlr show' lists"
                : null,
        ];
        Html meaning = Html.Of($"<span>{(result.Status == Statuses.Optimal ? "" : Phrases.Meaning(result))}</span>");
        return Html.Of($"""
            <article class="card" id="{id}">
            <header><h3>{result.Name}</h3>{Overview.Badge(result.Status)}{meaning}<span class="note path">{result.Path}</span></header>
            <dl>{Html.Join(Facts(connection, result))}</dl>
            <div class="figures">{Bounds(connection, result, id + "c")}{Pruning(result, id + "p")}{Margins(positions, id + "m")}</div>
            {Html.Join(notes.OfType<string>().Select(note => Html.Of($"""<p class="note">{note}</p>""")))}
            </article>
            """);
    }

    private static IEnumerable<Html> Facts(SqliteConnection connection, ResultRow result)
    {
        static string? Energy(double? energy) => energy is { } value ? Wording.Energy(value) : null;
        string spread = result.Ranks > 1
            ? $", within {Phrases.Brief(ResultDetails.Ranks(connection, result.ResultId)[^1].AboveBest)} of the best"
            : "";
        (string Name, string? Value)[] facts =
        [
            (result.IsMaximised ? "maximum" : "energy", Energy(result.Energy)),
            ("bound", result.IsOpen ? Energy(result.LowerBound) : null),
            ("gap", result.IsOpen ? Energy(result.Gap) : null),
            ("time", Phrases.Seconds(result.Seconds)),
            ("method", result.Method),
            ("part", result.PartName),
            ("pairs in D′", result.DPrimePairs is { } pairs ? Phrases.Number(pairs) : null),
            ("clashes", result.Clashes is { } clashes ? Phrases.Number(clashes) : null),
            ("listed", Phrases.List(result) is { } list ? list + (result.ListStatus == ListStates.Complete ? spread : "") : null),
        ];
        return facts.Where(fact => fact.Value is not null).Select(fact => Html.Of($"<div><dt>{fact.Name}</dt><dd>{fact.Value}</dd></div>"));
    }

    private static Html Bounds(SqliteConnection connection, ResultRow result, string id)
    {
        string side = result.IsMaximised ? "upper" : "lower";
        Html caption = Html.Of($"""<b>Convergence</b> <i class="best"></i>best assignment <i class="bound"></i>{side} bound""");
        return Convergence.Of(ResultDetails.Trace(connection, result.ResultId)) is { } trace
            ? Figure(id, caption, Plots.Bounds(trace, id))
            : Html.Empty;
    }

    private static Html Pruning(ResultRow result, string id)
    {
        if (result is not { Rotamers: > 0 and int rotamers, RotamersAfterDee: { } left, Positions: { } positions })
        {
            return Html.Empty;
        }

        Html caption = Html.Of($"<b>Pruning</b> removed {100L * (rotamers - left) / rotamers}% of the rotamers");
        return Figure(id, caption, Plots.Pruning(rotamers, left, positions, id));
    }

    private static Html Margins(IReadOnlyList<PositionRow> positions, string id)
    {
        if (!positions.Any(row => row.HasMargin))
        {
            return Html.Empty;
        }

        Html only = positions.Any(row => row is { HasMargin: true, Margin: null })
            ? Html.Of($"""<i class="only"></i>no other rotamer""")
            : Html.Empty;
        string grouped = positions.Count > Plots.MostBars ? "(least per bar)" : "";
        int smallCount = positions.Count(row => row.Margin < Plots.SmallMargin);
        string small = $"{Phrases.Number(smallCount)} of {Phrases.Number(positions.Count)} below {Plots.SmallMargin}";
        return Figure(id, Html.Of($"""<b>Margins</b> <i class="small"></i>{small} {only} {grouped}"""), Plots.Margins(positions, id));
    }

    private static Html Figure(string id, Html caption, Html plot) =>
        Html.Of($"""<figure><figcaption id="{id}">{caption}</figcaption>{plot}</figure>""");
}
