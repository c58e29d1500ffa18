using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Report;

/// <summary>The one line that answers "did last night go well?".</summary>
/// <param name="Tone">The style sheet's good, warn, bad or plain.</param>
/// <param name="Headline">A sentence without its full stop.</param>
internal sealed record Verdict(string Tone, string Headline)
{
    /// <param name="latest">The store.</param>
    /// <param name="alive">Whether a run holds it now.</param>
    public static Verdict On(LatestResults latest, bool alive)
    {
        ResultRow[] results =
            [.. latest.Results.Where(result => result is { Status: Statuses.Optimal, IsCutShort: false } || !latest.IsGone(result))];
        int total = results.Length;
        int Count(string status) => results.Count(result => result.Status == status);
        (int Count, string Words, bool IsBad)[] findings =
        [
            (Count(Statuses.Failed), "failed", true),
            (Count(Statuses.Unknown), "stopped with no assignment", true),
            (Count(Statuses.Feasible), "stopped short of a proof", false),
            (Count(Statuses.Infeasible), "proved infeasible", false),
            (results.Count(result => result.IsCutShort), "with alternatives cut short", false),
        ];
        findings = Array.FindAll(findings, finding => finding.Count > 0);
        string targets = findings is [var first, .. var rest]
            ? $"{Phrases.Number(first.Count)} of {Phrases.Count(total, "target")} {first.Words}"
                + string.Concat(rest.Select(each => $", {Phrases.Number(each.Count)} {each.Words}"))
            : total switch
            {
                0 => "The store holds no targets",
                1 => "The one target is proven optimal",
                _ => $"All {Phrases.Number(total)} targets are proven optimal",
            };

        RunRow? unfinished = latest.Runs.FirstOrDefault(run => run.State != RunStates.Finished);
        string? trouble = unfinished?.State switch
        {
            RunStates.Running when alive => "The run is still going",
            RunStates.Running or RunStates.Died => "The last run died before it finished",
            RunStates.Interrupted => "The last run was interrupted",
            not null => "The last run was stopped by a fault",
            _ when latest.Runs.Any(run => run.Notes is not null) => "The last run met faults",
            _ when latest.Runs is [{ Targets: 0 }] && latest.Results.Count > 0 => "The last run found no targets",
            _ => null,
        };
        bool going = unfinished?.State == RunStates.Running && alive;
        string tone = (trouble is not null && !going) || findings.Any(finding => finding.IsBad) ? "bad"
            : going || total == 0 ? "plain"
            : findings is [] ? "good" : "warn";
        return new Verdict(tone, trouble is null ? targets : findings is [] ? trouble : $"{trouble}; {targets}");
    }
}
