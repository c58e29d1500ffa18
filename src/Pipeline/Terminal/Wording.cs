using SidechainLR.Packing;
using SidechainLR.Stages.Running;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Terminal;

/// <summary>How numbers, results and users' text read in a terminal or a log.</summary>
internal static class Wording
{
    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    public static string Energy(double energy) => StoreText.Energy(energy);

    public static string Duration(TimeSpan time) => time.TotalSeconds switch
    {
        < 1 => $"{time.TotalSeconds:0.000} s",
        < 60 => $"{time.TotalSeconds:0.0} s",
        < 3600 => $"{time.Minutes} min {time.Seconds} s",
        _ => $"{(int)time.TotalHours} h {time.Minutes} min",
    };

    /// <summary>A target's phase, and how long it has been worked on.</summary>
    public static string Of(ActiveTarget target, TimeProvider time) =>
        $"{target.Phase} ({Duration(time.GetUtcNow().UtcDateTime - target.Since)})";

    public static string Of(RunProgress progress)
    {
        string done = $"{progress.Done} of {progress.Total} done";
        return progress.Remaining is { } left
            ? $"{done}, about {Duration(TimeSpan.FromSeconds(Math.Ceiling(left.TotalSeconds)))} left"
            : done;
    }

    public static string Of(PackingResult packed)
    {
        string status = packed.IsOptimal ? Statuses.Optimal : Statuses.Feasible;
        return $"{Count(packed.Residues.Count, "residue")}, {status}, energy {Energy(packed.Energy)}";
    }

    public static string Crashes(int count) => $"was being worked on when {count} runs crashed or were killed";

    /// <summary>Such as "feasible, energy 2.203800, gap 0.310000 (time limit)".</summary>
    public static string Result(string status, double? energy, double? gap, string? stopReason)
    {
        string figures = (status, energy, gap) switch
        {
            (Statuses.Infeasible, _, _) => "every assignment is forbidden",
            (_, null, _) => "no allowed assignment found yet",
            (Statuses.Optimal, { } proven, _) => $"energy {Energy(proven)}",
            (_, { } best, { } open) => $"energy {Energy(best)}, gap {Energy(open)}",
            (_, { } best, null) => $"energy {Energy(best)}, no bound yet",
        };
        string stop = stopReason is null or Stops.Finished ? ""
            : status == Statuses.Optimal ? $" (lists cut short: {stopReason})"
            : $" ({stopReason})";
        return $"{status}, {figures}{stop}";
    }

    /// <summary>A stored error, which starts with the file's name, under the file's whole path.</summary>
    public static string Failure(string path, string error, int? part) =>
        error.StartsWith(Path.GetFileName(path), StringComparison.Ordinal)
            ? Part.Label(path, part) + error[Path.GetFileName(path).Length..]
            : $"{Part.Label(path, part)}: {error}";

    /// <summary>Spells out control characters, so that a name can neither steer the terminal nor forge a line of the log.</summary>
    public static string Printable(string text) => !text.Any(char.IsControl) ? text : string.Concat(text.Select(letter => letter switch
    {
        '\n' => "\\n",
        '\r' => "\\r",
        '\t' => "\\t",
        _ => char.IsControl(letter) ? $"\\x{(int)letter:x2}" : letter.ToString(),
    }));
}
