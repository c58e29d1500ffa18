using System.Text.Json;
using System.Text.RegularExpressions;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Commands;

public sealed partial class QueryTests : IDisposable
{
    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Rows_come_as_a_table_or_as_JSON_and_a_write_is_refused()
    {
        _here.Write("tiny.cfn", Samples.Tiny());
        _here.Expect(0, "run", "tiny.cfn");

        const string Sql = "SELECT target, energy, error FROM results";
        Assert.Equal(
            "target  energy  error\n------  ------  -----\ntiny     -1.25   NULL\n",
            _here.Expect(0, "query", Sql).Output.ReplaceLineEndings("\n"));
        using JsonDocument json = JsonDocument.Parse(_here.Expect(0, "query", Sql, "--format", "json").Output);
        Assert.Equal(-1.25, json.RootElement[0].GetProperty("energy").GetDouble());
        Assert.Contains("read-only", _here.Expect(2, "query", "DELETE FROM input").Error);
        Assert.Contains("no such table: result. The views are results,", _here.Expect(2, "query", "SELECT * FROM result").Error);
    }

    [Fact]
    public void Each_of_the_manuals_ten_queries_finds_rows()
    {
        _here.Write("in/1aho.cfn", Samples.Tiny());
        _here.Write("in/hard.cfn", Samples.Hard());
        _here.Write("in/broken.cfn", "{");
        _here.Write("in/model.pdb", Samples.Helix());
        _here.Expect(1, "run", "in", "--top", "3", "--margins", "--time-limit", "1");

        MatchCollection queries = SqlBlock().Matches(File.ReadAllText(Path.Combine(TestData.Repository, "docs", "store.md")));
        Assert.Equal(10, queries.Count);
        Assert.All(queries, query => Assert.Contains("{", _here.Expect(0, "query", query.Groups[1].Value, "--format", "json").Output));
    }

    [GeneratedRegex("```sql\r?\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex SqlBlock();
}
