using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.OneFile;

public sealed class PackTests : IDisposable
{
    private readonly Workspace _here = new();

    public PackTests() => _here.Write("x.pdb", Samples.Helix());

    public void Dispose() => _here.Dispose();

    [Fact]
    public void It_writes_what_run_writes_and_no_other_file()
    {
        Finished packed = _here.Expect(0, "pack", "x.pdb", "-o", "packed.pdb", "--mutate", "A:2:TRP");

        Assert.Equal(["packed.pdb", "x.pdb"], Files());
        Assert.Equal("", packed.Error);
        _here.Expect(0, "run", "x.pdb", "--out", "out", "--mutate", "A:2:TRP");
        Assert.Equal(File.ReadAllText(_here["out/x.pdb"]), File.ReadAllText(_here["packed.pdb"]));
        Assert.Contains($"10 residues, optimal, energy {_here.Row("SELECT printf('%.6f', energy) FROM results")}", packed.Output);
    }

    [Fact]
    public void A_sequence_comes_only_from_the_flag()
    {
        _here.Write("x.fasta", ">A\nWWWWWWWWWW\n");

        Assert.DoesNotContain("TRP", _here.Expect(0, "pack", "x.pdb", "-o", "-").Output);
        Assert.Contains("CH2 TRP A  10", _here.Expect(0, "pack", "x.pdb", "-o", "-", "-s", "x.fasta").Output);
    }

    [Fact]
    public void Several_designs_are_refused()
    {
        _here.Write("designs.fa", ">first\nWAAAAAAAAA\n>second\nAWAAAAAAAA\n>third\nAAWAAAAAAA\n");

        Assert.Contains("3 designs", _here.Expect(1, "pack", "x.pdb", "-o", "packed.pdb", "-s", "designs.fa").Error);
        Assert.Equal(["designs.fa", "x.pdb"], Files());
    }

    [SkippableFact]
    public void Pipes_carry_the_structure_and_warnings_go_beside_it()
    {
        Finished piped = _here.Shell("""gzip < x.pdb | "$0" pack - -o - --altloc Z --format cif | "$0" pack - -o again.pdb.gz""").Expect(0);

        Assert.Contains("warning: no atom has the alternate location 'Z'", piped.Error);
        _here.Shell("""gunzip again.pdb.gz && "$0" pack x.pdb -o direct.pdb""").Expect(0);
        Assert.Equal(Models.Read(_here["direct.pdb"]), Models.Read(_here["again.pdb"]));
    }

    [Theory]
    [InlineData(1, "absent.pdb cannot be read: no such file", "absent.pdb -o old.pdb")]
    [InlineData(1, "short.txt", "x.pdb -o old.pdb -s short.txt")]
    [InlineData(1, "short.txt: no atoms found", "x.pdb -o old.pdb -f short.txt")]
    [InlineData(2, "old.pdb is an input itself", "old.pdb -o ./old.pdb")]
    [InlineData(2, "a .pqr file cannot be written", "x.pdb -o y.pqr")]
    [InlineData(2, "--format contradicts", "x.pdb -o old.pdb --format cif")]
    [InlineData(2, "pack needs -o OUT", "x.pdb")]
    public void A_failure_has_a_cause_and_leaves_the_output_as_it_was(int exitCode, string cause, string arguments)
    {
        _here.Write("old.pdb", "last night's");
        _here.Write("short.txt", "AC");

        Assert.Contains(cause, _here.Expect(exitCode, ["pack", .. arguments.Split(' ')]).Error);

        Assert.Equal("last night's", File.ReadAllText(_here["old.pdb"]));
        Assert.Equal(["old.pdb", "short.txt", "x.pdb"], Files());
    }

    [SkippableFact]
    public void An_output_that_is_a_link_stays_one()
    {
        _here.Shell("""echo old > real.pdb && ln -s real.pdb link.pdb && "$0" pack x.pdb -o link.pdb""").Expect(0);

        Assert.Equal("real.pdb", new FileInfo(_here["link.pdb"]).LinkTarget);
        Assert.Contains("NZ  LYS", File.ReadAllText(_here["real.pdb"]));
    }

    [Fact]
    public void Calls_side_by_side_in_one_folder_do_not_disturb_each_other()
    {
        // Each managed process compiles itself first.
        int calls = Workspace.IsNative ? 50 : 6;
        string expected = _here.Expect(0, "pack", "x.pdb", "-o", "-").Output;
        string[] outputs = [.. Enumerable.Range(0, calls).Select(call => call % 2 == 0 ? "shared.pdb" : $"own{call}.pdb")];

        Started[] started = [.. outputs.Select(output => _here.Start("pack", "x.pdb", "-o", output))];

        Assert.All(started, call => call.Wait().Expect(0));
        Assert.Equal(outputs.Append("x.pdb").Distinct().Order(StringComparer.Ordinal), Files());
        Assert.All(outputs, output => Assert.Equal(expected, File.ReadAllText(_here[output])));
    }

    private IEnumerable<string?> Files() =>
        Directory.GetFileSystemEntries(_here.Root).Select(Path.GetFileName).Order(StringComparer.Ordinal);
}
