using System.Text.RegularExpressions;
using SidechainLR.Pipeline.Invocation;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>What the user asks of Slurm. Null leaves the choice to the cluster.</summary>
internal sealed partial record Resources
{
    // The chain of jobs rests on these, so they cannot be passed through.
    private static readonly string[] Reserved =
        ["--array", "-a", "--chdir", "-D", "--wait", "-W", "--wrap", "--test-only", "--quiet", "-Q"];

    public string? Partition { get; init; }

    public string? Time { get; init; }

    public string? Memory { get; init; }

    public int? Cpus { get; init; }

    /// <summary>The most shards that run at one time.</summary>
    public int? AtOnce { get; init; }

    /// <summary>Further options of sbatch, each one word.</summary>
    public IReadOnlyList<string> Further { get; init; } = [];

    /// <summary>Reads the values of <c>--sbatch</c>. "--qos long -A lab" gives "--qos=long" and "-Alab".</summary>
    /// <exception cref="UsageException">One is no option, or is reserved.</exception>
    public static IReadOnlyList<string> ParseFurther(IEnumerable<string> values) =>
        [.. values.SelectMany(value => BeforeOption().Split(value.Trim())).Select(OneWord)];

    /// <summary>The value of a further option, if it is given.</summary>
    public string? ValueOf(string name, string shortName) => Further
        .Select(option => option.StartsWith(name + "=", StringComparison.Ordinal) ? option[(name.Length + 1)..]
            : option.StartsWith(shortName, StringComparison.Ordinal) ? option[shortName.Length..]
            : null)
        .LastOrDefault(value => value is not null);

    private static string OneWord(string text)
    {
        Match option = NameAndValue().Match(text);
        string name = option.Groups["name"].Value;
        string value = option.Groups["value"].Value;
        if (!option.Success)
        {
            throw new UsageException($"--sbatch takes an option of sbatch with its dashes, such as --sbatch=--account=lab, not '{text}'.");
        }

        if (Reserved.Contains(name))
        {
            throw new UsageException(
                $"--sbatch cannot pass {name}: submit steers the jobs itself. See its --shards, --at-once, --wait and --dry-run.");
        }

        return value == "" ? name : name.Length == 2 ? name + value : $"{name}={value}";
    }

    [GeneratedRegex(@"\s+(?=--?[A-Za-z])")]
    private static partial Regex BeforeOption();

    [GeneratedRegex(@"^(?:(?<name>--[a-z][a-z-]*)(?:(?:=|\s+)(?<value>.*))?|(?<name>-[A-Za-z])\s*(?<value>.*))$")]
    private static partial Regex NameAndValue();
}
