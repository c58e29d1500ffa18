using System.CommandLine;

namespace SidechainLR.Pipeline.Settings;

/// <summary>Gives a command a flag for each of some settings.</summary>
internal sealed class SettingOptions
{
    private readonly List<(Setting Setting, Option Option)> _options = [];

    public SettingOptions(Command command, IEnumerable<Setting> settings)
    {
        foreach (Setting setting in settings)
        {
            // Every flag may be repeated: a list grows, and otherwise the last value wins.
            Option option = setting.Kind == SettingKind.Switch
                ? new Option<bool>(setting.Flag)
                : new Option<string[]>(setting.Flag) { HelpName = setting.ValueName, Arity = ArgumentArity.OneOrMore };
            option.Description = setting.Description;
            command.Options.Add(option);
            _options.Add((setting, option));
        }
    }

    /// <summary>The settings that a call gives, each with its value as text.</summary>
    public IEnumerable<(Setting Setting, string Value)> Given(ParseResult call)
    {
        foreach ((Setting setting, Option option) in _options)
        {
            if (call.GetResult(option) is { Implicit: false } given)
            {
                IEnumerable<string> values = given.Tokens.Select(token => token.Value);
                yield return (setting, setting.Kind == SettingKind.List ? string.Join(',', values) : values.LastOrDefault("true"));
            }
        }
    }

    public RunSettings Apply(ParseResult call, RunSettings settings) => Given(call).Aggregate(
        settings,
        (before, flag) => flag.Setting.Set(before, flag.Value, flag.Setting.Flag) with { Flags = [.. before.Flags, flag.Setting] });
}
