using System.Text.RegularExpressions;
using SidechainLR.Pipeline.Invocation;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>An option that <c>--sbatch</c> passes on.</summary>
/// <param name="Name">With its dashes. One that bears on the chain of jobs has its full name, however it was written.</param>
/// <param name="Value">Empty if it has none.</param>
internal sealed partial record SbatchOption(string Name, string Value)
{
    public const string Dependency = "--dependency";
    public const string Clusters = "--clusters";

    /// <summary>The short options without a value. Others may follow one in the same word, as in -Hd.</summary>
    private const string Switches = "HOQVWhsv";

    /// <summary>sbatch takes a short form, and any beginning of a long name that no other option shares.</summary>
    private static readonly (string Name, string? Short, string Least)[] Spellings =
    [
        ("--array", "-a", "--ar"),
        ("--chdir", "-D", "--ch"),
        ("--wait", "-W", "--wait"),
        ("--wrap", null, "--wr"),
        ("--test-only", null, "--te"),
        ("--quiet", "-Q", "--qu"),
        (Dependency, "-d", "--dep"),
        (Clusters, "-M", "--cluster"),
        ("--mem-per-cpu", null, "--mem-per-c"),
    ];

    // The chain of jobs rests on these, so they cannot be passed through.
    private static readonly string[] Reserved = ["--array", "--chdir", "--wait", "--wrap", "--test-only", "--quiet"];

    /// <summary>Reads the values of <c>--sbatch</c>. "--qos long -A lab" gives "--qos=long" and "-Alab".</summary>
    /// <exception cref="UsageException">One is no option, or is reserved.</exception>
    public static IReadOnlyList<SbatchOption> ParseAll(IEnumerable<string> values) =>
        [.. values.SelectMany(value => BeforeOption().Split(value.Trim())).SelectMany(Parse)];

    /// <summary>As one word.</summary>
    public override string ToString() => Value == "" || Name.Length == 2 ? Name + Value : $"{Name}={Value}";

    private static IEnumerable<SbatchOption> Parse(string text)
    {
        if (text is ['-', char first, char second, ..] && Switches.Contains(first) && char.IsAsciiLetter(second))
        {
            return [.. Parse(text[..2]), .. Parse("-" + text[2..])];
        }

        Match option = NameAndValue().Match(text);
        if (!option.Success)
        {
            throw new UsageException($"--sbatch takes an option of sbatch with its dashes, such as --sbatch=--account=lab, not '{text}'.");
        }

        string written = option.Groups["name"].Value;
        string name = Array.Find(Spellings, known => written == known.Short || IsBetween(known.Least, written, known.Name)).Name ?? written;
        if (Reserved.Contains(name))
        {
            string meant = name == written ? name : $"{written}, which is {name}";
            throw new UsageException(
                $"--sbatch cannot pass {meant}: submit steers the jobs itself. See its --shards, --at-once, --wait and --dry-run.");
        }

        return [new SbatchOption(name, option.Groups["value"].Value)];
    }

    private static bool IsBetween(string least, string written, string full) =>
        written.StartsWith(least, StringComparison.Ordinal) && full.StartsWith(written, StringComparison.Ordinal);

    [GeneratedRegex(@"\s+(?=--?[A-Za-z])")]
    private static partial Regex BeforeOption();

    [GeneratedRegex(@"^(?:(?<name>--[a-z][a-z-]*)(?:(?:=|\s+)(?<value>.*))?|(?<name>-[A-Za-z])\s*(?<value>.*))$")]
    private static partial Regex NameAndValue();
}
