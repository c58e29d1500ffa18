using System.Globalization;
using System.Text;
using System.Text.Json;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>The report: one page with its style, script, data and plots inside. Only the table needs the script.</summary>
internal static class ReportPage
{
    public static string Render(
        SqliteConnection connection, LatestResults latest, Verdict verdict, string store, int mostPlots, TimeProvider time)
    {
        ResultRow[] plottable = [.. ByInterest(latest).Where(result => result.Status != Statuses.Failed)];
        ResultRow[] plotted = [.. plottable.Take(mostPlots)];
        string selection = plotted.Length < plottable.Length
            ? $"Plots of {Phrases.Number(plotted.Length)} of the {Phrases.Count(plottable.Length, "target")} with a result: "
                + "open gaps, changed answers and the slowest. 'sidechainlr show' plots any other, and 'report --plots N' more."
            : plotted is [] ? "Nothing to plot." : "Open gaps, changed answers and the slowest come first.";
        string written = $"Written {Time(time.GetUtcNow().UtcDateTime)} by release {Release.Version}";
        Html statuses = Html.Join(Statuses.All.Select(status => Html.Of($"<option>{status}</option>")));
        Html buttons = Html.Of($"""<button id="previous">Previous</button><button id="next">Next</button>""");

        // The policy forbids every fetch, so the page cannot come to depend on a network.
        return Html.Of($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
            <title>SidechainLR: {verdict.Headline}</title>
            <style>{Resource("report.css")}</style>
            </head>
            <body>
            <header class="masthead"><b>SidechainLR</b><span class="path">{store}</span><span>{written}</span></header>
            <main>
            {new Overview(latest, plotted.Select(result => result.ResultId).ToHashSet()).Render(verdict)}
            <section id="targets">
            <header class="tools"><h2>Targets</h2>
            <input id="search" type="search" placeholder="Search names, paths and causes" aria-label="Search">
            <select id="filter" aria-label="Filter"><option value="">all targets</option>{statuses}
            <option value="open">open gaps</option><option value="changed">changed by the last run</option></select>
            <span id="range" class="note" role="status"></span>{buttons}</header>
            <noscript><p>The table needs JavaScript. 'sidechainlr export --format csv' writes it as a file.</p></noscript>
            <div class="sheet"><table id="table"><thead><tr></tr></thead><tbody></tbody></table></div>
            </section>
            <section id="plots"><header class="tools"><h2>Plots</h2><span class="note">{selection}</span></header>
            {Html.Join(plotted.Select(result => TargetCard.Render(connection, result)))}
            </section>
            </main>
            <script id="data" type="application/json">{TableData(latest)}</script>
            <script>{Resource("report.js")}</script>
            </body>
            </html>

            """).Markup;
    }

    public static DateTime ParseTime(string stored) => DateTime.Parse(stored, CultureInfo.InvariantCulture, DateTimeStyles.RoundtripKind);

    public static string Time(DateTime utc) => utc.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);

    // The head of each list comes before the tail of any, so that every name on the first screen has its plots.
    private static IEnumerable<ResultRow> ByInterest(LatestResults latest)
    {
        Dictionary<long, ResultRow> results = latest.Results.ToDictionary(result => result.ResultId);
        ResultRow[] open = [.. Overview.OpenTargets(latest)];
        ChangeRow[] changes = latest.IsFirst ? [] : [.. Overview.Changes(latest)];
        ResultRow[] slowest =
            [.. latest.Results.Where(result => result.Status != Statuses.Failed).OrderByDescending(result => result.Seconds)];
        return open.Take(Overview.Listed)
            .Concat(changes.Take(Overview.Listed).Select(change => results[change.ResultId]))
            .Concat(slowest.Take(Overview.Listed))
            .Concat(open)
            .Concat(changes.Where(Overview.IsOtherAnswer).Select(change => results[change.ResultId]))
            .Concat(slowest)
            .DistinctBy(result => result.ResultId);
    }

    // Rows are arrays, in the order that report.js names, and share their folders. The writer escapes "<", so no name ends the script.
    private static Html TableData(LatestResults latest)
    {
        Dictionary<long, string> reasons = latest.Changes.ToDictionary(change => change.ResultId, change => change.Reason);
        OrderedDictionary<string, int> folders = [];
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            json.WriteStartArray("rows");
            foreach (ResultRow row in latest.Results)
            {
                string file = Path.GetFileName(row.Path);
                folders.TryAdd(row.Path[..^file.Length], folders.Count, out int folder);
                string note = row.Status == Statuses.Failed ? Phrases.Cause(row)
                    : row.IsOpen ? Phrases.WhyStopped(row)
                    : row.IsCutShort ? "alternatives cut short"
                    : row.PartName ?? "";
                json.WriteStartArray();
                WriteTexts(json, row.Name, file, row.Status, reasons.GetValueOrDefault(row.ResultId, ""), note);
                WriteNumbers(json, row.ResultId, folder, row.IsOpen || row.IsCutShort ? 1 : 0, row.Energy, row.Gap);
                WriteNumbers(json, row.Positions, row.Rotamers, row.RotamersAfterDee, row.Clashes, row.Seconds);
                json.WriteEndArray();
            }

            json.WriteEndArray();
            json.WriteStartArray("folders");
            WriteTexts(json, [.. folders.Keys]);
            json.WriteEndArray();
            json.WriteEndObject();
        }

        return new Html(Encoding.UTF8.GetString(buffer.ToArray()));
    }

    private static void WriteTexts(Utf8JsonWriter json, params ReadOnlySpan<string> texts)
    {
        foreach (string text in texts)
        {
            json.WriteStringValue(Wording.Printable(text));
        }
    }

    private static void WriteNumbers(Utf8JsonWriter json, params ReadOnlySpan<double?> numbers)
    {
        foreach (double? number in numbers)
        {
            if (number is { } value && double.IsFinite(value))
            {
                json.WriteNumberValue(Math.Round(value, 6));
            }
            else
            {
                json.WriteNullValue();
            }
        }
    }

    private static Html Resource(string name)
    {
        using var reader = new StreamReader(typeof(ReportPage).Assembly.GetManifestResourceStream(name)!);
        return new Html(reader.ReadToEnd());
    }
}
