using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.OneFile;

public sealed class ReadmeTests
{
    private const string Prompt = "    $ sidechainlr ";

    [Fact]
    public void The_terminal_output_in_the_README_is_what_its_command_prints()
    {
        string[] shown = [.. File.ReadLines(Path.Combine(TestData.Repository, "README.md"))
            .SkipWhile(line => !line.StartsWith(Prompt, StringComparison.Ordinal))
            .TakeWhile(line => line.Length > 0)];
        string[] arguments = shown[0][Prompt.Length..].Split(' ');
        using var here = new Workspace();
        here.Write(arguments[1], File.ReadAllText(Path.Combine(TestData.Repository, arguments[1])));

        Finished packed = here.Expect(0, arguments);

        Assert.Equal(shown.Skip(1).Select(line => line.Trim()), (packed.Error + packed.Output).ReplaceLineEndings("\n").Trim().Split('\n'));
    }
}
