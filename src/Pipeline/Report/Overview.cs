using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>The first screen: the verdict, the counts, and the head of each list that a person checks in the morning.</summary>
/// <param name="latest">The store.</param>
/// <param name="plotted">The ids of the targets that have plots.</param>
internal sealed class Overview(LatestResults latest, IReadOnlySet<long> plotted)
{
    public const int Listed = 5;

    private readonly HashSet<long> _runs = [.. latest.Runs.Select(run => run.Id)];
    private readonly HashSet<string> _sharedNames =
        [.. latest.Results.CountBy(result => result.Name).Where(name => name.Value > 1).Select(name => name.Key)];

    /// <summary>Those without an assignment, then the widest gaps, then lists that were cut short.</summary>
    public static IEnumerable<ResultRow> OpenTargets(LatestResults latest) =>
        latest.Results
            .Where(result => result.IsOpen || result.IsCutShort)
            .OrderByDescending(result => result.Gap ?? double.PositiveInfinity);

    /// <summary>Another status comes first, then the largest shift in energy, then what has no proof.</summary>
    public static IEnumerable<ChangeRow> Changes(LatestResults latest) => latest.Changes
        .OrderByDescending(change => change.PreviousStatus is not null && change.PreviousStatus != change.Status)
        .ThenByDescending(change => Math.Abs(Shift(change)))
        .ThenBy(change => change.Status == Statuses.Optimal);

    public static bool IsOtherAnswer(ChangeRow change) =>
        change.PreviousStatus is not null && (change.PreviousStatus != change.Status || Shift(change) != 0);

    public static Html Badge(string status) => Html.Of($"""<span class="badge {status}">{status}</span>""");

    public Html Render(Verdict verdict) => Html.Of($"""
        <section class="verdict {verdict.Tone}"><h1>{verdict.Headline}</h1><p>{RunLine()}</p>{Faults()}</section>
        <nav class="counts" aria-label="Targets by status">{Html.Join(Statuses.All.Select(Count))}</nav>
        <div class="panels">{Failures()}{OpenGaps()}{Changed()}{Slowest()}{Warnings()}</div>
        """);

    // Smaller shifts are rounding, or lie within the tolerance of a proof.
    private static double Shift(ChangeRow change) =>
        change.Energy - change.PreviousEnergy is { } shift && Math.Abs(shift) > 1e-6 ? shift : 0;

    private static Html Panel(string id, string title, string note, int count, IEnumerable<Html> rows, string none)
    {
        Html link = Html.Of($"""<a class="more" href="#targets" data-filter="{id}">All {Phrases.Number(count)} in the table</a>""");
        Html more = count > Listed ? link : Html.Empty;
        Html body = count == 0 ? Html.Of($"""<p class="none">{none}</p>""") : Html.Of($"<table>{Html.Join(rows.Take(Listed))}</table>");
        Html header = Html.Of($"""<header><h2>{title}</h2><span class="note">{note}</span>{more}</header>""");
        return Html.Of($"""<section class="panel" id="{id}">{header}{body}</section>""");
    }

    private string RunLine()
    {
        if (latest.Runs is not [RunRow last, ..])
        {
            return "No run has used this store yet.";
        }

        DateTime started = latest.Runs.Min(run => ReportPage.ParseTime(run.StartedAt));
        string took = latest.Runs.All(run => run.FinishedAt is not null)
            ? $" and took {Phrases.Seconds((latest.Runs.Max(run => ReportPage.ParseTime(run.FinishedAt!)) - started).TotalSeconds)}"
            : "";
        string who = latest.Runs.Count > 1
            ? $"{latest.Runs.Count} shards"
            : $"Run {last.Id}{(last.Shard is null ? "" : $" (shard {last.Shard})")} on {last.Host}";
        string Sum(Func<RunRow, int> count) => Phrases.Number(latest.Runs.Sum(count));
        int unseen = latest.Results.Count(result => !latest.Saw(result));
        int skipped = latest.Runs.Sum(run => run.Skipped);
        return $"{who} started {ReportPage.Time(started)}{took}: "
            + $"{Sum(run => run.Solved)} solved, {Sum(run => run.Reused)} reused, {Sum(run => run.Failed)} failed."
            + (skipped > 0 ? $" It skipped {Phrases.Count(skipped, "other file")}." : "")
            + (unseen > 0 ? $" The store keeps {Phrases.Count(unseen, "more target")} from earlier runs." : "")
            + (latest.TargetsWithWarnings > 0 ? $" {Phrases.Count(latest.TargetsWithWarnings, "target")} with warnings." : "");
    }

    private Html Faults()
    {
        string[] faults = [.. latest.Runs.SelectMany(run => run.Notes?.Split('\n') ?? [])];
        IEnumerable<string> lines = faults.Length > Listed
            ? faults.Take(Listed).Append($"and {Phrases.Number(faults.Length - Listed)} more, in the view 'runs'")
            : faults;
        return faults is [] ? Html.Empty : Html.Of($"<ul>{Html.Join(lines.Select(line => Html.Of($"<li>{line}</li>")))}</ul>");
    }

    private Html Warnings()
    {
        IEnumerable<Html> rows = latest.WarningsByKind.Select(each =>
            Html.Of($"""<tr><td>{each.Kind}</td><td class="number">{Phrases.Count(each.Targets, "target")}</td></tr>"""));
        Html header = Html.Of($"""<header><h2>Warnings</h2><span class="note">by kind</span></header>""");
        return latest.WarningsByKind is []
            ? Html.Empty
            : Html.Of($"""<section class="panel" id="warnings">{header}<table>{Html.Join(rows)}</table></section>""");
    }

    private Html Count(string status)
    {
        int count = latest.Results.Count(result => result.Status == status);
        string tone = count > 0 ? status : "zero";
        return Html.Of($"""<a class="count {tone}" href="#targets" data-filter="{status}"><b>{Phrases.Number(count)}</b> {status}</a>""");
    }

    private Html Failures()
    {
        ResultRow[] failed = [.. latest.Results
            .Where(result => result.Status == Statuses.Failed)
            .OrderBy(latest.IsGone)
            .ThenByDescending(result => result.RunId)];
        int fresh = failed.Count(result => _runs.Contains(result.RunId));
        string Age(ResultRow result) =>
            latest.IsGone(result) ? "file is gone" : _runs.Contains(result.RunId) ? "" : $"since run {result.RunId}";
        static Html Cause(ResultRow result) => Html.Of($"""<div class="cause" title="{result.Error}">{Phrases.Cause(result)}</div>""");
        IEnumerable<Html> rows = failed.Select(result =>
            Html.Of($"""<tr>{Name(result)}<td>{Cause(result)}</td><td class="number note">{Age(result)}</td></tr>"""));
        string note = failed is [] || latest.IsFirst ? "" : $"{Phrases.Number(fresh)} from this run";
        return Panel("failed", "Failures", note, failed.Length, rows, "None.");
    }

    private Html OpenGaps()
    {
        ResultRow[] open = [.. OpenTargets(latest)];
        static string Why(ResultRow result) => result.IsOpen ? Phrases.WhyStopped(result)
            : result.ListStatus == ListStates.Capped ? $"list capped at {Phrases.Number(result.Ranks)}"
            : result.ListStatus == ListStates.Unfinished ? "list cut short" : "margins cut short";
        static string Gap(ResultRow result) => !result.IsOpen ? "optimum proven"
            : result.Gap is { } gap ? $"gap {Phrases.Brief(gap)}"
            : result.Energy is null ? "no assignment" : "no bound";
        IEnumerable<Html> rows =
            open.Select(result => Html.Of($"""<tr>{Name(result)}<td>{Why(result)}</td><td class="number">{Gap(result)}</td></tr>"""));
        return Panel("open", "Open gaps", "", open.Length, rows, "None.");
    }

    private Html Changed()
    {
        Dictionary<long, ResultRow> results = latest.Results.ToDictionary(result => result.ResultId);
        static Html Difference(ChangeRow change) =>
            change.PreviousStatus is null ? Badge(change.Status)
            : change.PreviousStatus != change.Status ? Html.Of($"{Badge(change.PreviousStatus)} → {Badge(change.Status)}")
            : Shift(change) != 0 ? Html.Of($"{Phrases.Brief(change.PreviousEnergy!.Value)} → {Phrases.Brief(change.Energy!.Value)}")
            : Html.Of($"""<span class="note">{(change.Energy is null ? $"still {change.Status}" : "same energy")}</span>""");
        IEnumerable<Html> rows = Changes(latest).Select(change =>
            Html.Of($"""<tr>{Name(results[change.ResultId])}<td>{change.Reason}</td><td class="number">{Difference(change)}</td></tr>"""));
        string reasons = string.Join(", ", latest.Changes
            .CountBy(change => change.Reason)
            .OrderByDescending(reason => reason.Value)
            .Select(reason => $"{Phrases.Number(reason.Value)} {reason.Key}"));
        string noEarlierRun = latest.Runs is [] ? "Nothing." : "This is the first run: every target is new.";
        return latest.IsFirst
            ? Panel("changed", "Since the run before", "", 0, [], noEarlierRun)
            : Panel("changed", "Since the run before", reasons, latest.Changes.Count, rows, "Nothing has changed.");
    }

    private Html Slowest()
    {
        ResultRow[] slowest =
            [.. latest.Results.Where(result => result.Status != Statuses.Failed).OrderByDescending(result => result.Seconds).Take(Listed)];
        static string Size(ResultRow result) =>
            $"{Phrases.Count(result.Positions ?? 0, "position")}, {Phrases.Count(result.Rotamers ?? 0, "rotamer")}";
        Html Age(ResultRow result) =>
            Html.Of($"""<span class="note">{(_runs.Contains(result.RunId) ? "" : $"in run {result.RunId}")}</span>""");
        IEnumerable<Html> rows = slowest.Select(result => Html.Of($"""
            <tr>{Name(result)}<td>{Size(result)} {Age(result)}</td><td class="number">{Phrases.Seconds(result.Seconds)}</td></tr>
            """));
        return Panel("slowest", "Slowest", "", slowest.Length, rows, "Nothing has been solved.");
    }

    private Html Name(ResultRow result)
    {
        string name = _sharedNames.Contains(result.Name)
            ? Path.Combine(Path.GetFileName(Path.GetDirectoryName(result.Path)!), Path.GetFileName(result.Label))
            : result.Name;
        return plotted.Contains(result.ResultId)
            ? Html.Of($"""<th scope="row" title="{result.Path}"><a href="#t{result.ResultId}">{name}</a></th>""")
            : Html.Of($"""<th scope="row" title="{result.Path}">{name}</th>""");
    }
}
