namespace SidechainLR.Solver.Tests;

[CollectionDefinition(nameof(EmbeddingExampleTests), DisableParallelization = true)]
[Collection(nameof(EmbeddingExampleTests))]
public class EmbeddingExampleTests
{
    [Fact]
    public void The_example_in_the_docs_is_the_one_compiled_here_and_prints_what_they_say()
    {
        string page = File.ReadAllText(Path.Combine(TestData.Repository, "docs", "embedding.md"));
        string[] source = [.. File.ReadLines(Path.Combine(TestData.Repository, "tests", "Solver.Tests", "EmbeddingExampleTests.cs"))
            .Select(line => line.Trim())];
        IEnumerable<string> compiled = source.SkipWhile(line => line != "private static void Example()")
            .Skip(2)
            .TakeWhile(line => line != "}");
        Assert.Contains(
            $"```csharp\nusing SidechainLR.Solver;\n\n{string.Join('\n', compiled)}\n```",
            page.ReplaceLineEndings("\n"),
            StringComparison.Ordinal);

        using var printed = new StringWriter();
        TextWriter console = Console.Out;
        Console.SetOut(printed);
        try
        {
            Example();
        }
        finally
        {
            Console.SetOut(console);
        }

        Assert.Contains($"It prints `{printed.ToString().Trim()}`.", page, StringComparison.Ordinal);
    }

    private static void Example()
    {
        var builder = new EnergySetBuilder();
        int serine = builder.AddPosition([0.5, 0.25]);
        int lysine = builder.AddPosition([0, 1.5, 0]);
        builder.AddPair(serine, lysine, [0, 2, 1, 3, 0.75, -0.5]);
        var options = new SolverOptions { TimeLimit = TimeSpan.FromSeconds(10) };
        var progress = new Progress<SolverProgress>(now => Console.Error.WriteLine(now.LowerBound));
        Solution solution = GmecSolver.Solve(builder.Build(), options, progress, CancellationToken.None);
        Console.WriteLine($"{solution.Status}: {solution.Best?.Energy} at {string.Join(' ', solution.Best?.Rotamers ?? [])}");
    }
}
