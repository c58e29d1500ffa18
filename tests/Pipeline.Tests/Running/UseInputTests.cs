using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class UseInputTests : IDisposable
{
    private const string Advice = "better with --use-input";

    private readonly Workspace _here = new();

    public UseInputTests()
    {
        // Two templates, each with a new sequence beside it.
        _here.Write("bare.pdb", Samples.Helix());
        string template = _here.Expect(0, "pack", "bare.pdb", "-o", "-").Output.Replace("Packed by", "Made by", StringComparison.Ordinal);
        _here.Write("in/a.pdb", template);
        _here.Write("in/b.pdb", template);
        _here.Write("in/a.fasta", ">A\nALKYESIRYV\n");
        _here.Write("in/b.fasta", ">A\nALKFESLRYV\n");
    }

    public void Dispose() => _here.Dispose();

    [Fact]
    public void A_run_over_templates_names_the_flag_once_and_one_over_bare_backbones_never()
    {
        Assert.Equal(2, _here.Expect(0, "run", "in").Output.Split(Advice).Length);
        Assert.DoesNotContain(Advice, _here.Expect(0, "run", "in", "--use-input").Output);
        Assert.DoesNotContain(Advice, _here.Expect(0, "run", "bare.pdb").Output);
    }

    [Fact]
    public void The_flag_makes_another_answer_which_pack_export_and_verify_agree_with()
    {
        const string Energy = "SELECT energy FROM results WHERE target = 'a'";
        _here.Expect(0, "run", "in");
        double without = _here.Number(Energy);

        _here.Expect(0, "run", "in", "--use-input", "--out", "out");

        Assert.Equal("settings changed", _here.Row("SELECT DISTINCT reason FROM results"));
        Assert.NotEqual(without, _here.Number(Energy));
        string written = File.ReadAllText(_here["out/a.pdb"]);
        Assert.Equal(written, _here.Expect(0, "pack", "in/a.pdb", "-s", "in/a.fasta", "--use-input", "-o", "-").Output);
        _here.Expect(0, "export", "--out", "exported");
        Assert.Equal(written, File.ReadAllText(_here["exported/a.pdb"]));
        Assert.DoesNotContain("in part", _here.Expect(0, "verify").Output);
    }
}
