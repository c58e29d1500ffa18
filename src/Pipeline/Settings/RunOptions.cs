using System.CommandLine;
using SidechainLR.Pipeline.Invocation;

namespace SidechainLR.Pipeline.Settings;

/// <summary>
/// Gives a command the PATH arguments, <c>--config</c> and flags of a run. Flags win over the file, the file over defaults.
/// </summary>
internal sealed class RunOptions
{
    private readonly Argument<string[]> _paths = new("PATH")
    {
        Description = "Energy sets, structures, and directories that hold them.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _config =
        new("--config") { Description = "JSON settings, comments allowed. Flags win over it.", HelpName = "FILE" };

    public RunOptions(Command command, IEnumerable<Setting> settings)
    {
        command.Arguments.Add(_paths);
        command.Options.Add(_config);
        Flags = new SettingOptions(command, settings);
    }

    public SettingOptions Flags { get; }

    /// <exception cref="UsageException">A setting is wrong, or a path does not exist.</exception>
    public RunSettings Read(ParseResult call)
    {
        var settings = new RunSettings { Paths = call.GetRequiredValue(_paths) };
        settings = Flags.Apply(call, call.GetValue(_config) is { } file ? SettingsFile.Apply(file, settings) : settings);
        settings.Validate();
        return settings.Paths.FirstOrDefault(path => !Path.Exists(path)) is { } missing
            ? throw new UsageException($"{missing}: no such file or directory.{SuggestSibling(missing)}")
            : settings;
    }

    private static string SuggestSibling(string path)
    {
        path = Path.TrimEndingDirectorySeparator(path);
        string folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        IEnumerable<string> siblings = Directory.Exists(folder)
            ? Directory.EnumerateFileSystemEntries(folder, "*", new EnumerationOptions())
            : [];
        return Spelling.Suggest(Path.GetFileName(path), siblings.Select(entry => Path.GetFileName(entry)));
    }
}
