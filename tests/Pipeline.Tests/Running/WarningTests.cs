using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class WarningTests : IDisposable
{
    private const string Overlap = "waters that new side chains overlap";

    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void The_check_of_a_model_is_stored_and_counted_by_kind_and_export_drops_the_same_waters()
    {
        // The output's marker follows 100 KB of remarks, and must still be found.
        string remarks = string.Concat(Enumerable.Repeat($"REMARK 300 {new string('x', 60)}\n", 1400));
        string protease = File.ReadAllText(Path.Combine(TestData.Repository, "examples", "hiv2_protease.pdb"));
        _here.Write("in/a.pdb", protease);
        _here.Write("in/b.pdb", remarks + protease);

        Assert.Contains($"      2  {Overlap} are kept", _here.Expect(0, "run", "in", "--out", "in/out").Output);
        Assert.Contains("2 files skipped", _here.Expect(0, "run", "in", "--out", "in/out", "--waters", "drop-clashing").Output);
        _here.Expect(0, "export", "--out", "exported");
        _here.Expect(0, "report", "--out", "report.html");

        int dropped = protease.Split("HOH").Length - File.ReadAllText(_here["in/out/a.pdb"]).Split("HOH").Length;
        Assert.StartsWith(
            $"{Overlap} are left out: {dropped} waters",
            _here.Row("SELECT warning FROM warnings WHERE target = 'a' AND warning LIKE 'waters%'"));
        Assert.Equal(File.ReadAllText(_here["in/out/a.pdb"]), File.ReadAllText(_here["exported/a.pdb"]));
        Assert.Contains($"{Overlap} are left out</td><td class=\"number\">2 targets", File.ReadAllText(_here["report.html"]));
    }
}
