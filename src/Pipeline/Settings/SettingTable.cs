using System.Globalization;
using SidechainLR.Packing;
using SidechainLR.Solver;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Targets;
using static SidechainLR.Pipeline.Settings.SettingKind;

namespace SidechainLR.Pipeline.Settings;

/// <summary>Every setting of a run, once. A test holds <c>config/settings.schema.json</c> and the manual to this table.</summary>
internal static class SettingTable
{
    private const int MostJobs = 4096;

    // Thirty years, which is as good as no limit and overflows no clock.
    private const double LongestSeconds = 1e9;

    public static Setting Jobs { get; } =
        new("--jobs", Number, "N", "Cores to use. Default: all that the process may use.", (s, v) => s with { Jobs = Whole(v, MostJobs) });

    public static Setting MemoryLimit { get; } =
        new("--memory-limit", Text, "SIZE", "Budget for the targets being worked on, such as 2G. Default: 75% of what the process may use.",
            (s, v) => s with { MemoryLimit = ByteSize.Parse(v) ?? throw new FormatException("a size such as 512M or 2G") });

    public static Setting Sequences { get; } =
        new("--sequences", SettingKind.Path, "PATH",
            "Structures: designs or an alignment; a folder with x.fa or the like for each x, or one file for all.",
            (s, v) => s with { Sequences = Name(v) });

    public static IReadOnlyList<Setting> General { get; } =
    [
        new("--db", SettingKind.Path, "FILE", "The results store. Default: results.db.", (s, v) => s with { Store = Name(v) }),
        new("--out", SettingKind.Path, "DIR", "Also write each answer as a file: a packed structure, or a .sol.",
            (s, v) => s with { OutputFolder = Name(v) }),
        Jobs,
        MemoryLimit,
        new("--method", Text, "adjust|subgradient",
            "adjust (default) searches to a proof; subgradient is the paper's method, with no search.",
            (s, v) => s with { Solver = s.Solver with { Method = Method(v) } }),
        new("--time-limit", Number, "SECONDS", "For each target; 0 for none. Default: 600.",
            (s, v) => s with { Solver = s.Solver with { TimeLimit = Seconds(v) is { Ticks: > 0 } limit ? limit : null } }),
        new("--tolerance", Number, "E", "The largest gap that counts as a proof. Default: 1e-6.",
            (s, v) => s with { Solver = s.Solver with { Tolerance = NotNegative(v) } }),
        new("--top", Number, "K", "List the K lowest assignments, up to 10000.",
            (s, v) => s with { Solver = s.Solver with { Top = Whole(v, SolverOptions.ListCap) } }),
        new("--window", Number, "E", "List all assignments within E of the optimum, up to 10000. With --top, the tighter holds.",
            (s, v) => s with { Solver = s.Solver with { Window = NotNegative(v) } }),
        new("--margins", Switch, null, "For each position, find what the best assignment with another rotamer there costs extra.",
            (s, v) => s with { Solver = s.Solver with { Margins = On(v) } }),
        new("--force", Switch, null, "Solve everything again.", (s, v) => s with { Force = On(v) }),
        new("--retry-failed", Switch, null, "Try unchanged failed files again.", (s, v) => s with { RetryFailed = On(v) }),
        new("--shard", Text, "I/N", "Only share I (0-based) of N of the targets.",
            (s, v) => s with { Shard = Shard.Parse(v) ?? throw new FormatException("I/N with I from 0 to N-1, such as 0/4") }),
        new("--base", SettingKind.Path, "FILE", "Reuse and continue the answers of this other store, which is only read.",
            (s, v) => s with { Base = Name(v) }),
        new("--checkpoint-interval", Number, "SECONDS", "How often a long solve saves its best answer. Default: 2.",
            (s, v) => s with { CheckpointInterval = Seconds(v) }),
        new("--lock-wait", Number, "SECONDS", "How long to wait while another program has locked the store. Default: 20.",
            (s, v) => s with { LockWait = Seconds(v) }),
        new("--quiet", Switch, null, "Print only failures and faults.", (s, v) => s with { Quiet = On(v) }),
    ];

    public static IReadOnlyList<Setting> Packing { get; } =
    [
        new("--use-input", Switch, null, "Structures: take the input's side chains as evidence. For predicted models and templates.",
            (s, v) => s with { Packing = s.Packing with { UseInput = On(v) } }),
        new("--hold-conserved", Switch, null, "Structures: keep the template's side chain where the new sequence has the same residue.",
            (s, v) => s with { Packing = s.Packing with { HoldConserved = On(v) } }),
        new("--movable", List, "RESIDUES", "Structures: pack only these, such as A:10-25,B:7.",
            (s, v) => s with { Packing = s.Packing with { Movable = Listed(v) } }),
        new("--fixed", List, "RESIDUES", "Structures: pack all but these.",
            (s, v) => s with { Packing = s.Packing with { Fixed = Listed(v) } }),
        new("--mutate", List, "MUTATIONS", "Structures: point mutations, such as A:45:TRP.",
            (s, v) => s with { Packing = s.Packing with { Mutations = Items(v) } }),
        new("--no-disulfides", Switch, null, "Structures: form no disulfide bonds.",
            (s, v) => s with { Packing = s.Packing with { Disulfides = !On(v) } }),
        new("--altloc", Text, "ID", "Structures: the alternate location to keep where a residue has it.",
            (s, v) => s with { Packing = s.Packing with { AltLoc = Name(v) } }),
        new("--waters", Text, "keep|drop-clashing", "Structures: what becomes of waters that a new side chain overlaps. Default: keep.",
            (s, v) => s with { Packing = s.Packing with { Waters = Waters(v) } }),
        Sequences,
        new("--models", Text, "first|each|assembly", "Structures: pack the first model (default), each by itself, or all together.",
            (s, v) => s with { Packing = s.Packing with { Models = Models(v) } }),
    ];

    public static IReadOnlyList<Setting> Subgradient { get; } =
    [
        new("--initial-step", Number, "PI", "Subgradient: the first step factor. Default: 2.",
            (s, v) => s with
            {
                Solver = s.Solver with { InitialStep = Real(v, step => step is > 0 and <= 2, "a number above 0 and at most 2") },
            }),
        new("--patience", Number, "N", "Subgradient: iterations without a better bound before the factor halves. Default: 30.",
            (s, v) => s with { Solver = s.Solver with { Patience = Whole(v, int.MaxValue) } }),
        new("--step-floor", Number, "PI", "Subgradient: stop when the factor falls below this. Default: 0.005.",
            (s, v) => s with { Solver = s.Solver with { StepFloor = Real(v, floor => floor > 0, "a number above 0") } }),
    ];

    public static IReadOnlyList<Setting> All { get; } = [.. General, .. Packing, .. Subgradient];

    /// <summary>The settings with these flags, for a command that takes only some.</summary>
    public static IEnumerable<Setting> Named(params string[] flags) => flags.Select(flag => All.Single(setting => setting.Flag == flag));

    private static string Name(string text) =>
        string.IsNullOrWhiteSpace(text) || text.Contains('\0', StringComparison.Ordinal) ? throw new FormatException("a name") : text;

    private static bool On(string text) => bool.TryParse(text, out bool on) ? on : throw new FormatException("true or false");

    private static string[] Items(string text) =>
        text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) is { Length: > 0 } items
            ? items
            : throw new FormatException("a list with at least one entry");

    private static string Listed(string text) => string.Join(',', Items(text));

    private static int Whole(string text, int most) => (int)Real(
        text,
        value => double.IsInteger(value) && value >= 1 && value <= most,
        most == int.MaxValue ? "a whole number of at least 1" : $"a whole number from 1 to {most}");

    private static double NotNegative(string text) => Real(text, value => value >= 0, "a number of at least 0");

    private static TimeSpan Seconds(string text) =>
        new(
            (long)Math.Ceiling(
                Math.Min(Real(text, value => value >= 0, "a number of seconds, at least 0"), LongestSeconds) * TimeSpan.TicksPerSecond));

    private static double Real(string text, Func<double, bool> allowed, string expected) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            && allowed(value)
            ? value
            : throw new FormatException(expected);

    private static WaterHandling Waters(string text) => text.ToUpperInvariant() switch
    {
        "KEEP" => WaterHandling.Keep,
        "DROP-CLASHING" => WaterHandling.DropClashing,
        _ => throw new FormatException("keep or drop-clashing"),
    };

    private static ModelHandling Models(string text) => text.ToUpperInvariant() switch
    {
        "FIRST" => ModelHandling.First,
        "EACH" => ModelHandling.Each,
        "ASSEMBLY" => ModelHandling.Assembly,
        _ => throw new FormatException("first, each or assembly"),
    };

    private static SolverMethod Method(string text) => text.ToUpperInvariant() switch
    {
        "ADJUST" => SolverMethod.Adjust,
        "SUBGRADIENT" => SolverMethod.Subgradient,
        _ => throw new FormatException("adjust or subgradient"),
    };
}
