using System.Text.Json;
using SidechainLR.Pipeline.Invocation;

namespace SidechainLR.Pipeline.Settings;

internal enum SettingKind
{
    Switch,
    Number,
    Text,

    /// <summary>In a settings file, it is relative to that file's folder.</summary>
    Path,

    /// <summary>May be given several times, or as a JSON array; the values are joined by commas.</summary>
    List,
}

/// <summary>One setting, which is both a flag and a key of the settings file.</summary>
/// <param name="Flag">Such as <c>--time-limit</c>.</param>
/// <param name="Kind">What kind of value it takes.</param>
/// <param name="ValueName">The value's name in the help.</param>
/// <param name="Description">Its line of help.</param>
/// <param name="Apply">Sets it from text, or throws a <see cref="FormatException"/> that says what it must be.</param>
internal sealed record Setting(
    string Flag, SettingKind Kind, string? ValueName, string Description, Func<RunSettings, string, RunSettings> Apply)
{
    /// <summary>Such as <c>timeLimit</c>.</summary>
    public string Key =>
        JsonNamingPolicy.CamelCase.ConvertName(
            string.Concat(Flag[2..].Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..])));

    /// <param name="settings">The settings so far.</param>
    /// <param name="value">The value as text.</param>
    /// <param name="source">What to call the setting in a message.</param>
    /// <exception cref="UsageException">The value is not one that the setting takes.</exception>
    public RunSettings Set(RunSettings settings, string value, string source)
    {
        try
        {
            return Apply(settings, value);
        }
        catch (FormatException expected)
        {
            string suggestion =
                Spelling.Suggest(value, ValueName?.Contains('|', StringComparison.Ordinal) == true ? ValueName.Split('|') : []);
            throw new UsageException($"{source} must be {expected.Message}, not '{value}'.{suggestion}");
        }
    }
}
