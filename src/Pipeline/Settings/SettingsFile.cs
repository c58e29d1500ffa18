using System.Text.Json;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Stages.Files;

namespace SidechainLR.Pipeline.Settings;

/// <summary>Reads the file of <c>--config</c>: one JSON object, with comments and trailing commas allowed.</summary>
internal static class SettingsFile
{
    /// <exception cref="UsageException">The file cannot be read, or a setting in it is wrong.</exception>
    public static RunSettings Apply(string path, RunSettings settings)
    {
        using JsonDocument document = Parse(path);
        if (document.RootElement.ValueKind != JsonValueKind.Object)
        {
            throw new UsageException($"{path}: the settings must be one JSON object, such as {{ \"jobs\": 2 }}.");
        }

        var seen = new HashSet<Setting>();
        foreach (JsonProperty property in document.RootElement.EnumerateObject().Where(property => property.Name != "$schema"))
        {
            // timeLimit, time-limit and time_limit are one key.
            Setting setting = SettingTable.All.FirstOrDefault(known => Spelling.Bare(known.Flag) == Spelling.Bare(property.Name))
                ?? throw new UsageException(
                    $"{path}: '{property.Name}' is not a setting."
                    + Spelling.Suggest(property.Name, SettingTable.All.Select(known => known.Key)));
            if (!seen.Add(setting))
            {
                throw new UsageException($"{path}: '{property.Name}' is set twice.");
            }

            if (TextOf(property.Value, setting, path) is { } value)
            {
                settings = setting.Set(settings, value, $"{path}: '{property.Name}'");
            }
        }

        return settings;
    }

    private static JsonDocument Parse(string path)
    {
        try
        {
            return JsonDocument.Parse(
                File.ReadAllText(path), new JsonDocumentOptions { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true });
        }
        catch (JsonException fault)
        {
            throw new UsageException($"{path}, line {fault.LineNumber + 1}: not valid JSON: {fault.Message.Split(" LineNumber:")[0]}");
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentException)
        {
            throw new UsageException(
                $"The settings file '{path}' cannot be read: {(Directory.Exists(path) ? "it is a folder" : FileFaults.Describe(fault))}.");
        }
    }

    // Null and an empty list leave the default.
    private static string? TextOf(JsonElement value, Setting setting, string file) => (value.ValueKind, setting.Kind) switch
    {
        (JsonValueKind.Null, _) => null,
        (JsonValueKind.String, SettingKind.Path) when value.GetString() is { Length: > 0 } path =>
            Path.Combine(Path.GetDirectoryName(Path.GetFullPath(file))!, path),
        (JsonValueKind.String, _) => value.GetString(),
        (JsonValueKind.Array, SettingKind.List) => value.GetArrayLength() == 0 ? null : string.Join(',', value.EnumerateArray()),
        (_, SettingKind.Path) => throw new UsageException($"{file}: '{setting.Key}' must be a path in quotes, not {value.GetRawText()}."),
        _ => value.GetRawText(),
    };
}
