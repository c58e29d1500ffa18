using System.IO.Compression;
using System.Text;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class OutputTests : IDisposable
{
    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Outputs_mirror_the_inputs_and_come_back_without_solving()
    {
        WriteGzip("in/a/y.cfn.gz", Samples.Tiny());
        WriteGzip("in/a/x.pdb.gz", Samples.Helix());
        _here.Expect(0, "run", "in", "--out", "in/packed");
        Assert.Equal("1 2\n", File.ReadAllText(_here["in/packed/a/y.cfn.sol"]));
        string packed = File.ReadAllText(_here["in/packed/a/x.pdb"]);
        Assert.Contains(" CZ  PHE A   4", packed);

        DateTime written = File.GetLastWriteTimeUtc(_here["in/packed/a/x.pdb"]);
        _here.Expect(0, "run", "in", "--out", "in/packed");
        Assert.Equal(written, File.GetLastWriteTimeUtc(_here["in/packed/a/x.pdb"]));
        Assert.Contains("1 file skipped: packed by", _here.Expect(0, "run", "in", "--db", "other.db").Output);

        Directory.Delete(_here["in/packed"], recursive: true);
        Assert.Contains("(0 solved, 2 reused)", _here.Expect(0, "run", "in", "--out", "in/packed").Output);
        Assert.Equal(packed, File.ReadAllText(_here["in/packed/a/x.pdb"]));
        Assert.Equal(["x.pdb", "y.cfn.sol"], Directory.GetFiles(_here["in/packed/a"]).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void No_input_is_overwritten_and_no_name_is_shared()
    {
        _here.Write("in/x.pdb", Samples.Helix());
        Assert.Contains("overwrite an input", _here.Expect(1, "run", "in", "--out", "in").Error);
        _here.Write("natives/x.pdb", Samples.Helix());
        Assert.Contains("no output of sidechainlr", _here.Expect(1, "run", "in", "--out", "natives").Error);
        Assert.All(["in/x.pdb", "natives/x.pdb"], path => Assert.Equal(Samples.Helix(), File.ReadAllText(_here[path])));

        _here.Write("one/y.cfn", Samples.Tiny());
        _here.Write("two/y.cfn", Samples.Dense(1));
        Assert.Contains("maps to it too", _here.Expect(1, "run", "two", "one", "--out", "out").Error);
        Assert.Equal("1 2\n", File.ReadAllText(_here["out/y.cfn.sol"]));
        Assert.Equal("3", _here.Row("SELECT count(*) FROM results WHERE status = 'optimal'"));
    }

    [Fact]
    public void The_sequence_and_the_packing_options_are_part_of_a_structures_key()
    {
        const string Third =
            "SELECT amino_acid, run_id FROM residues JOIN results USING (result_id) WHERE chain = 'A' AND number = 3 AND rank = 0";
        _here.Write("in/x.pdb", Samples.Helix());
        _here.Write("in/tiny.cfn", Samples.Tiny());
        _here.Write("in/x.fa", ">A\nALMFESIRYV\n");
        Assert.Contains("x.fa is ignored", _here.Expect(0, "run", "in").Error);
        Assert.Equal("LYS|1", _here.Row(Third));

        _here.Write("in/x.fasta", ">A\nALMFESIRYV\n");
        _here.Expect(0, "run", "in", "--out", "out");
        Assert.Equal("MET|2", _here.Row(Third));

        _here.Expect(0, "run", "in", "--out", "out", "--mutate", "A:3:TRP", "--fixed", "A:1");
        Assert.Equal("TRP|3", _here.Row(Third));
        Assert.Contains("TRP A   3", File.ReadAllText(_here["out/x.pdb"]));
        Assert.Equal("1", _here.Row("SELECT run_id FROM results WHERE target = 'tiny'"));
        Assert.Contains("2 verified", _here.Expect(0, "verify").Output);
    }

    [Fact]
    public void Each_rank_of_a_structure_has_all_its_residues()
    {
        _here.Write("x.pdb", Samples.Helix());
        _here.Expect(0, "run", "x.pdb", "--top", "4");

        List<string> ranks = _here.Rows("SELECT count(*), group_concat(json_array(chi1, chi2, chi3, chi4)) FROM residues GROUP BY rank");
        Assert.Equal(4, ranks.Distinct().Count());
        Assert.All(ranks, rank => Assert.StartsWith("10|", rank));
        Assert.Equal(_here.Row("SELECT count(*) FROM clashes"), _here.Row("SELECT clashes FROM results"));
    }

    private void WriteGzip(string relative, string text)
    {
        using var gzip = new GZipStream(File.Create(_here.Write(relative, "")), CompressionLevel.Fastest);
        gzip.Write(Encoding.UTF8.GetBytes(text));
    }
}
