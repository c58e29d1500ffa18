using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

/// <summary>Designs and models, from the run to every command that reads the store.</summary>
public sealed class PartTests : IDisposable
{
    private const string Native = ">x, score=1.5, fixed_chains=[], designed_chains=['A'], seed=37\nALKFESIRYV\n";
    private const string Parts = "SELECT part, status, reason FROM results ORDER BY path, part";

    private static readonly string[] Run = ["run", "in", "--sequences", "seqs", "--out", "out"];
    private static readonly string[] Letters = ["EEKLEELIKK", "DEALKRAEEL", "SEELKKLAEE", "KEMIEEYLKK", "TEEQIRELYR"];

    private readonly Workspace _here = new();

    public PartTests() => _here.Write("in/x.pdb", Samples.Helix());

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Designs_come_and_go_and_only_missing_ones_are_packed()
    {
        WriteDesigns(Letters[0]);
        _here.Expect(0, Run);
        Assert.Equal("1||", _here.Row("SELECT result_id, part, part_name FROM results"));
        Assert.Equal(["x.pdb"], Files("out"));

        WriteDesigns(Letters[0], "EEK", Letters[1], Letters[0]);
        Assert.Contains("in/x.pdb#2: x.fa, line 5", _here.Expect(1, Run).Error.Replace('\\', '/'));
        Assert.Equal(["1|optimal|unchanged", "2|failed|new", "3|optimal|new", "4|optimal|copy"], _here.Rows(Parts));
        Assert.Equal("1|T=0.1, sample=1", _here.Row("SELECT result_id, part_name FROM results WHERE part = 1"));
        Assert.Equal(["x_1.pdb", "x_3.pdb", "x_4.pdb"], Files("out"));
        Assert.Contains(" CA  ASP A   1", File.ReadAllText(_here["out/x_3.pdb"]));

        WriteDesigns(Letters[1], Letters[0]);
        _here.Expect(0, Run);
        Assert.Equal(["1|optimal|answered before", "2|optimal|answered before"], _here.Rows(Parts));
        Assert.Equal(["x_1.pdb", "x_2.pdb"], Files("out"));
        Assert.Contains(" CA  ASP A   1", File.ReadAllText(_here["out/x_1.pdb"]));
        Assert.Contains("2 verified", _here.Expect(0, "verify").Output);
    }

    [Fact]
    public void After_a_kill_only_the_missing_designs_are_packed()
    {
        const int Count = 150;
        var random = new Random(14);
        WriteDesigns([.. Enumerable.Range(0, Count).Select(_ => random.GetString("AEKLQRS", Letters[0].Length))]);
        using (Started killed = _here.Start([.. Run, "--jobs", "1"]))
        {
            _here.AwaitRow("SELECT 1 FROM results");
        }

        double stored = _here.Number("SELECT count(*) FROM results");

        _here.Expect(0, Run);

        Assert.Equal($"{Count - stored}|{stored}", _here.Row("SELECT solved, reused FROM runs WHERE run_id = 2"));
        Assert.Equal(Count, Files("out").Length);
    }

    [Fact]
    public void An_assembly_is_one_target_and_keeps_its_models()
    {
        string[] atoms = Samples.Helix().Split('\n')[..^2];
        string Model(int shift) => string.Concat(atoms.Select(line =>
            FormattableString.Invariant($"{line[..30]}{double.Parse(line[30..38], provider: null) + shift,8:F3}{line[38..]}\n")));
        _here.Write("x.pdb1", $"MODEL 1\n{Model(0)}ENDMDL\nMODEL 2\n{Model(12)}ENDMDL\nEND\n");
        _here.Expect(0, "run", "x.pdb1", "--models", "assembly", "--top", "2", "--out", "out");

        Assert.Contains("only the best", _here.Expect(0, "export", "--out", "again").Error);
        Assert.Equal("|20", _here.Row("SELECT part, positions FROM results"));
        Assert.Equal([1, 1], Models.Read(_here["out/x.pdb1"]).Select(model => model.Count(line => line.Contains(" OH  TYR A   9"))));
        Assert.Equal(File.ReadAllText(_here["out/x.pdb1"]), File.ReadAllText(_here["again/x.pdb1"]));
        Assert.Contains("1 verified", _here.Expect(0, "verify").Output);
    }

    [Fact]
    public void A_plain_record_becomes_the_first_design()
    {
        _here.Write("in/x.fasta", $">one\n{Letters[0]}");
        _here.Expect(0, "run", "in");
        File.AppendAllText(_here["in/x.fasta"], $"\n>two\n{Letters[1]}\n");

        _here.Expect(0, "run", "in");

        Assert.Equal(["1|optimal|unchanged", "2|optimal|new"], _here.Rows(Parts));
        Assert.Contains("2 verified", _here.Expect(0, "verify").Output);
    }

    [Fact]
    public void Every_command_tells_the_parts_apart()
    {
        WriteDesigns(Letters[0], Letters[1], "EEK");
        _here.Expect(1, [.. Run, "--top", "3"]);

        Assert.Contains("x.pdb#3: x.fa, line 7", _here.Expect(0, "status").Output);
        Assert.Contains("x#2 (T=0.1, sample=2): optimal", _here.Expect(0, "show", "x").Output);
        Assert.Contains("A:1:ASP", _here.Expect(0, "show", "x#2").Output);
        _here.Expect(0, "report");
        Assert.Contains("<h3>x#2</h3>", File.ReadAllText(_here["report.html"]));

        // A design is found by its letters, wherever it now stands.
        WriteDesigns(Letters[1], Letters[2]);
        _here.Expect(0, "export", "x_2", "--out", "again", "--format", "structure,csv");
        Assert.Equal(["results.csv", "x_2.pdb", "x_2.pdb.csv"], Files("again"));
        Assert.EndsWith(",2,\"T=0.1, sample=2\"", File.ReadAllLines(_here["again/results.csv"])[1]);
        List<string[]> ranks = Models.Read(_here["again/x_2.pdb"]);
        Assert.Equal(3, ranks.Count);
        Assert.Equal(Models.Read(_here["out/x_2.pdb"])[0], ranks[0]);
        Assert.Matches("MISMATCH .*x.pdb#1: .*is not in it\\s+3 targets: 1 verified", _here.Expect(1, "verify").Output);
    }

    [Fact]
    public void Shards_share_the_designs_and_a_merge_keeps_the_latest_set()
    {
        WriteDesigns(Letters);
        _here.Expect(0, [.. Run, "--shard", "0/2", "--db", "0.db"]);
        _here.Expect(0, [.. Run, "--shard", "1/2", "--db", "1.db"]);
        _here.Expect(0, "merge", "0.db", "1.db");
        Assert.InRange(_here.Number("SELECT count(*) FROM results", "0.db"), 2, 3);
        Assert.Equal("5|5", _here.Row("SELECT count(*), count(DISTINCT part) FROM results"));

        WriteDesigns(Letters[..2]);
        _here.Expect(0, [.. Run, "--shard", "0/2", "--db", "later.db", "--base", "results.db"]);
        Assert.Equal("unchanged", _here.Row("SELECT reason FROM results", "later.db"));
        _here.Expect(0, "merge", "later.db", "0.db", "1.db");

        Assert.Equal(["1", "2"], _here.Rows("SELECT part FROM results ORDER BY part"));
        Assert.Equal(["x_1.pdb", "x_2.pdb"], Files("out"));
    }

    [Fact]
    public void A_structure_needs_exactly_one_sequence_file()
    {
        _here.Write("in/x.fasta", "not read");
        _here.Write("in/y.pdb", Samples.Helix("ALA ALA"));
        _here.Write("seqs/x.fa", Letters[0]);
        _here.Write("seqs/x.ALI", Letters[0]);

        _here.Expect(1, Run);
        Assert.Matches(
            "x.pdb: both .* y.pdb: .* has no sequence file", string.Join(' ', _here.Rows("SELECT error FROM results ORDER BY path")));

        _here.Expect(0, "run", "in/x.pdb", "--sequences", "seqs/x.fa");
        _here.Expect(2, "run", "in", "--sequences", "absent");
    }

    [Fact]
    public void Models_make_one_file_with_the_best_of_each()
    {
        string[] each = ["run", "in", "--models", "each", "--top", "3", "--out", "out"];
        string[] models = [Samples.Helix(), Samples.Helix().Replace(" CA ", " XX "), Samples.Helix("LEU LEU LYS")];
        _here.Write("in/x.pdb", string.Concat(models.Select((model, i) => $"MODEL {10 + i}\n{model.Replace("END", "ENDMDL")}")));

        Assert.Contains("lacks 1 of its 3 models", _here.Expect(1, each).Error);
        string written = File.ReadAllText(_here["out/x.pdb"]);
        File.Delete(_here["out/x.pdb"]);
        _here.Expect(1, each);
        _here.Expect(0, "export", "--out", "again");

        Assert.Equal(
            ["1|10|optimal|1", "2|11|failed|1", "3|12|optimal|1"],
            _here.Rows("SELECT part, part_name, status, run_id FROM results ORDER BY part"));
        Assert.Equal(written, File.ReadAllText(_here["out/x.pdb"]));
        Assert.Equal([Models.Read(_here["again/x_1.pdb"])[0], Models.Read(_here["again/x_3.pdb"])[0]], Models.Read(_here["out/x.pdb"]));
        Assert.Contains("2 verified", _here.Expect(0, "verify").Output);
    }

    [Fact]
    public void Further_formats_neither_fail_a_folder_nor_take_a_name()
    {
        string pqr = Samples.Helix().Replace("  1.00  0.00          ", " -0.3000 1.8000");
        _here.Write("in/x.pqr", pqr);
        _here.Write("in/x.pdb1", Samples.Helix());
        _here.Write("in/y.pqr", pqr);
        _here.Write("in/ligand.pdbqt", "ROOT\nATOM      1  C   UNL     1       1.000   2.000   3.000  1.00  0.00    +0.100 A\nENDROOT\n");
        _here.Write("in/x.gro", "water\n");

        _here.Expect(0, "run", "in", "--out", "out");

        Assert.Equal(["x", "x.pdb1", "x.pqr", "y"], _here.Rows("SELECT target FROM results ORDER BY path"));
        Assert.Equal(["x.pdb", "x.pdb1", "x.pqr.pdb", "y.pdb"], Files("out"));
        Assert.Equal("4|2", _here.Row("SELECT targets, skipped FROM runs"));
        Assert.Contains("gmx editconf", _here.Expect(1, "run", "in/x.gro").Error);
    }

    private void WriteDesigns(params string[] designs) =>
        _here.Write("seqs/x.fa", Native + string.Concat(designs.Select((letters, i) => $">T=0.1, sample={i + 1}\n{letters}\n")));

    private string[] Files(string folder) =>
        [.. Directory.GetFiles(_here[folder]).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal)];
}
