using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace SidechainLR.Layout.Tests;

/// <summary>Keeps the source as docs/architecture.md describes it.</summary>
public sealed class LayoutTests
{
    private const int MostColumns = 140;

    private static readonly string[] Projects = ["Solver", "Formats", "Packing", "Store", "Stages", "Pipeline"];
    private static readonly Dictionary<string, string> Sources = Read("src", "*.cs");

    [Fact]
    public void A_project_references_only_those_before_it()
    {
        Assert.Equal(Projects.Order(), Sources.Keys.Select(ProjectOf).Distinct().Order());
        Assert.All(Projects, project =>
        {
            IEnumerable<string> referenced = XDocument.Load(Path.Combine(TestData.Repository, "src", project, project + ".csproj"))
                .Descendants("ProjectReference")
                .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
            Assert.Empty(referenced.Except(Projects.TakeWhile(earlier => earlier != project)));
        });
    }

    [Fact]
    public void Folders_form_no_cycle()
    {
        List<Use> uses = SourceGraph.Uses(Sources);

        Assert.Contains(new Use("Pipeline/Running/Graph.cs", "SolveStage", "Stages/SolveStage.cs"), uses);
        Assert.True(SourceGraph.InCycles(uses) is [], string.Join('\n', SourceGraph.InCycles(uses)));
    }

    [Fact]
    public void A_cycle_is_found_even_through_a_constant_and_a_third_folder()
    {
        var sources = new Dictionary<string, string>
        {
            ["P/A/First.cs"] = "class First { public const int One = 1; Second? Next; }",
            ["P/B/Second.cs"] = "class Second : Third;",
            ["P/C/Third.cs"] = "class Third { int Value => First.One; }",
            ["P/D/Bystander.cs"] = "class Bystander : First;",
        };

        Assert.Equal(["P/A", "P/B", "P/C"], SourceGraph.InCycles(SourceGraph.Uses(sources)).Select(use => use.FromFolder).Order());
    }

    [Theory]
    [InlineData(@"\bConsole\.", "Pipeline")]
    [InlineData(@"Tasks\.Dataflow", "Pipeline")]
    [InlineData(@"Dapper|SQLitePCL|CommandText|ExecuteScript", "Store")]
    [InlineData(@"DateTime(Offset)?\.(Utc)?Now", null)]
    public void Some_things_are_touched_in_one_project_at_most(string pattern, string? project) =>
        Assert.DoesNotContain(Sources.Keys, file => ProjectOf(file) != project && Regex.IsMatch(Sources[file], pattern));

    [Fact]
    public void No_project_holds_more_than_a_third_of_the_source() => Assert.All(
        Sources.GroupBy(file => ProjectOf(file.Key), file => file.Value.Length),
        project => Assert.True(3 * project.Sum() <= Sources.Values.Sum(text => text.Length), project.Key));

    [Fact]
    public void The_tests_mirror_the_projects() =>
        Assert.All(Projects, project => Assert.NotEmpty(Read($"tests/{project}.Tests", "*Tests.cs")));

    [Theory]
    [InlineData("src")]
    [InlineData("tests")]
    [InlineData("tools")]
    public void No_line_is_too_long(string folder)
    {
        string[] tooLong =
        [
            .. from file in Read(folder, "*.cs")
               from line in file.Value.Split('\n').Index()
               where line.Item.TrimEnd('\r').Length > MostColumns
               select $"{file.Key}:{line.Index + 1}",
        ];

        Assert.True(tooLong is [], string.Join('\n', tooLong));
    }

    private static string ProjectOf(string file) => file.Split('/')[0];

    private static Dictionary<string, string> Read(string folder, string pattern)
    {
        string root = Path.Combine(TestData.Repository, folder);
        return Directory.GetFiles(root, pattern, SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(path => !path.Split('/').Any(part => part is "bin" or "obj"))
            .ToDictionary(path => path, path => File.ReadAllText(Path.Combine(root, path)));
    }
}
