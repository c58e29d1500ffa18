using System.Text.Json;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;

namespace SidechainLR.Pipeline.Tests.Settings;

public sealed class SettingsFileTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("{\"timeLimt\": 5}", "'timeLimt' is not a setting. Did you mean 'timeLimit'?")]
    [InlineData("{\"jobs\": 1.5}", "'jobs' must be a whole number from 1 to 4096, not '1.5'.")]
    [InlineData("{\"margins\": \"yes\"}", "'margins' must be true or false")]
    [InlineData("{\"memoryLimit\": \"lots\"}", "a size such as 512M")]
    [InlineData("{\"db\": 5}", "must be a path")]
    [InlineData("{\"timeLimit\": 1, \"time-limit\": 2}", "is set twice")]
    [InlineData("{\n\"jobs\": 2\n\"top\": 3}", "line 3: not valid JSON")]
    [InlineData("[]", "one JSON object")]
    public void A_wrong_setting_is_named(string json, string message) =>
        Assert.Contains(message, Assert.Throws<UsageException>(() => Read(json)).Message);

    [Fact]
    public void Keys_may_be_spelt_like_flags_and_lists_as_arrays()
    {
        RunSettings settings =
            Read("\uFEFF{\"time-limit\": 0, \"memory_limit\": \"1.5G\", \"mutate\": [\"A:1:TRP\", \"B:2:ALA\"], \"top\": null}");

        Assert.Null(settings.Solver.TimeLimit);
        Assert.Equal(3L << 29, settings.MemoryLimit);
        Assert.Equal(["A:1:TRP", "B:2:ALA"], settings.Packing.Mutations);
    }

    [Fact]
    public void The_example_file_holds_the_defaults()
    {
        var defaults = new RunSettings();
        RunSettings example = SettingsFile.Apply(InRepository("config/settings.json"), defaults);

        Assert.Equal(defaults, example);
    }

    [Fact]
    public void The_schema_the_example_and_the_manual_list_every_setting()
    {
        using JsonDocument schema = JsonDocument.Parse(File.ReadAllText(InRepository("config/settings.schema.json")));
        Assert.Equal(
            SettingTable.All.Select(setting => $"{setting.Key}: {setting.Description}"),
            schema.RootElement.GetProperty("properties").EnumerateObject().Skip(1).Select(
                key => $"{key.Name}: {key.Value.GetProperty("description")}"));
        Assert.All(SettingTable.All, setting =>
        {
            Assert.Contains($"\"{setting.Key}\":", File.ReadAllText(InRepository("config/settings.json")));
            Assert.Contains($"`{setting.Flag}", File.ReadAllText(InRepository("docs/commands.md")));
        });
    }

    private static string InRepository(string relative) => Path.Combine(TestData.Repository, relative);

    private RunSettings Read(string json) => SettingsFile.Apply(_folder.Write("settings.json", json), new RunSettings());
}
