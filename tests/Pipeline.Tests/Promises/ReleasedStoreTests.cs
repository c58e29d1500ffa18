using System.Text.RegularExpressions;
using SidechainLR.Pipeline.Tests.Support;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Tests.Promises;

/// <summary>What release 1.0 wrote and offered, tried with that release's own build.</summary>
public sealed class ReleasedStoreTests : IDisposable
{
    private const int Lysine = 3;

    private static readonly string[] Run = ["run", "in", "--top", "150", "--margins", "--out", "out"];

    private readonly Workspace _here = new();

    public ReleasedStoreTests()
    {
        _here.Write("in/helix.pdb", Samples.Helix());
        _here.Write("in/dense.cfn", Samples.Dense(seed: 1));
        _here.Write("in/broken.cfn", "{");
    }

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void Every_view_keeps_its_rows_and_columns_through_a_read_a_merge_and_an_upgrade()
    {
        _here.Released(Run).Expect(1);
        string[] selects =
        [
            .. _here.Rows("SELECT name FROM sqlite_master WHERE type = 'view'").Select(view =>
                $"SELECT {string.Join(',', _here.Rows($"SELECT name FROM pragma_table_info('{view}')"))} FROM {view} ORDER BY 1, 2, 3"),
        ];
        string[] query = ["query", string.Join(';', selects), "--format", "csv"];
        string before = _here.Released(query).Expect(0).Output;
        Assert.Contains("LYS_", before);

        Assert.Equal(before, _here.Expect(0, query).Output);
        Assert.Equal("1", _here.Row("PRAGMA user_version"));

        _here.Run("merge", "results.db", "--db", "merged.db");
        Assert.Equal(before, _here.Expect(0, [.. query, "--db", "merged.db"]).Output);

        _here.Run("merge", "merged.db", "--db", "results.db");
        Assert.Equal($"{Schema.Version}", _here.Row("PRAGMA user_version"));
        Assert.Equal(before, _here.Expect(0, query).Output);
    }

    [SkippableFact]
    public void An_answer_to_an_energy_set_is_reused()
    {
        _here.Released(Run).Expect(1);

        _here.Expect(1, Run);

        Assert.Equal("unchanged|1", _here.Row("SELECT reason, run_id FROM results WHERE target = 'dense'"));
    }

    [SkippableFact]
    public void An_answer_that_met_the_time_limit_is_continued_once_under_the_same_limit()
    {
        string[] run = ["run", "hard.cfn", "--time-limit", "0.2"];
        _here.Write("hard.cfn", Samples.Hard());
        _here.Released(run);

        _here.Run(run);
        Assert.Equal("continued|2", _here.Row("SELECT reason, run_id FROM results"));

        _here.Run(run);
        Assert.Equal("unchanged|2", _here.Row("SELECT reason, run_id FROM results"));
    }

    [SkippableFact]
    public void A_structure_is_shown_verified_and_exported_from_its_angles()
    {
        _here.Released(Run).Expect(1);
        const string OfLysine = "WHERE target = 'helix' AND position = 2 ORDER BY rank";
        List<string> refined = _here.Rows($"SELECT chi1 FROM residues {OfLysine}");
        List<string> names = _here.Rows($"SELECT rotamer_name FROM assignments {OfLysine}");

        Assert.Contains("A:3:LYS", _here.Expect(0, "show", "helix").Output);
        Assert.Contains("0 mismatched", _here.Expect(0, "verify").Output);
        Assert.Contains("standard bond angles", _here.Expect(0, "export", "helix", "--top", "150", "--out", "again").Error);

        List<string[]> models = Models.Read(_here["again/helix.pdb"]);
        Assert.Equal((150, 100), (models.Count, refined.Count));
        Assert.Contains(names[100..], name => name != names[0]);
        foreach ((int rank, string[] model) in models.Index())
        {
            string chi1 = rank < refined.Count ? refined[rank] : names[rank] == names[0] ? refined[0] : names[rank].Split('_')[1];
            Assert.InRange(Models.Between(Models.Chi1(model, Lysine), double.Parse(chi1, provider: null)), 0, 0.3);
        }
    }

    [SkippableFact]
    public void A_file_that_gains_designs_keeps_its_row()
    {
        _here.Write("in/helix.fasta", ">x, fixed_chains=[], designed_chains=['A']\nALKFESIRYV\n>T=0.1, sample=1\nEEKLEELIKK\n");
        _here.Released("run", "in/helix.pdb").Expect(0);
        _here.Expect(0, "verify");
        Assert.EndsWith("NULL  NULL", _here.Expect(0, "query", "SELECT part AS a, part_name AS b FROM results").Output.TrimEnd());
        File.AppendAllText(_here["in/helix.fasta"], ">T=0.1, sample=2\nDEALKRAEEL\n");

        _here.Expect(0, "run", "in/helix.pdb");

        Assert.Equal(
            ["1|1|2", "2|2|1"], _here.Rows("SELECT result_id, part, count(*) FROM results JOIN changes USING (result_id) GROUP BY 1"));
    }

    [SkippableFact]
    public void Every_command_and_flag_is_still_offered()
    {
        static string[] Flags(Finished help) => [.. Regex.Matches(help.Expect(0).Output, "--[a-z-]+").Select(flag => flag.Value)];
        string[] commands = ["run", "status", "query", "verify", "convert", "show", "export", "report", "merge", "submit"];

        foreach (string command in commands)
        {
            Assert.Empty(Flags(_here.Released(command, "--help")).Except(Flags(_here.Run(command, "--help"))));
        }
    }
}
