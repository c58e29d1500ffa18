using System.Globalization;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class AnswerTests : IDisposable
{
    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void The_views_show_an_answer_with_its_alternatives_and_margins()
    {
        _here.Write("it's [a] tiny.cfn", Samples.Tiny());
        _here.Expect(0, "run", ".", "--top", "3", "--margins");

        Assert.Equal(
            $"it's [a] tiny|{_here["it's [a] tiny.cfn"]}|optimal|-1.25|adjust|2|5||1|complete|complete",
            _here.Row(
                "SELECT target, path, status, energy, method, positions, rotamers, "
                + "error, run_id, list_status, margins_status FROM results"));
        Assert.Matches(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$", _here.Row("SELECT finished_at FROM results"));
        Assert.Equal(["0|-1.25", "1|0", "2|0.5"], _here.Rows("SELECT rank, energy FROM solutions ORDER BY rank"));
        Assert.Equal(
            ["0|0|A1|1|S1", "0|1|A2|2|T2", "1|0|A1|1|S1", "1|1|A2|1|T1", "2|0|A1|0|S0", "2|1|A2|2|T2"],
            _here.Rows("SELECT rank, position, position_name, rotamer, rotamer_name FROM assignments ORDER BY rank, position"));
        Assert.Equal(["0|1.75|0", "1|1.25|1"], _here.Rows("SELECT position, margin, runner_up FROM margins ORDER BY position"));
        Assert.Equal(
            _here.Row("SELECT lower_bound, energy FROM results"),
            _here.Row("SELECT lower_bound, upper_bound FROM traces ORDER BY iteration DESC LIMIT 1"));
        Assert.Equal(["it's [a] tiny.cfn", "results.db"], Directory.GetFiles(_here.Root).Select(Path.GetFileName).Order());
    }

    [Fact]
    public void A_window_past_the_cap_is_marked_as_cut()
    {
        _here.Write("a.cfn", Samples.Dense(1, positions: 8));
        Assert.Contains("list cut at 10000", _here.Expect(0, "run", "a.cfn", "--window", "1000").Error);
        Assert.Equal("capped|80000", _here.Row("SELECT list_status, (SELECT count(*) FROM assignments) FROM results"));
        _here.Expect(0, "verify");
    }

    [Fact]
    public void Maximised_and_infeasible_problems_are_reported_in_their_own_terms()
    {
        _here.Write("in/most.cfn", Samples.Tiny().Replace("<100.00", ">-100.00", StringComparison.Ordinal));
        _here.Write("in/none.uai", "MARKOV 1 2 1 1 0 2 0 0\n");
        _here.Write("in/none.uai.evid", "1 0 1\n");
        _here.Expect(0, "run", "in");

        Assert.Equal(
            ["optimal|3.75|max|1", "infeasible||min|"], _here.Rows("SELECT status, energy, sense, gap >= 0 FROM results ORDER BY target"));
        Assert.Contains("none.uai.evid is ignored", _here.Row("SELECT warning FROM warnings"));
        _here.Expect(0, "verify");
    }

    [Fact]
    public void Answers_are_the_same_for_any_number_of_jobs_and_shards()
    {
        const string Answers =
            "SELECT target, energy, position, rotamer FROM results JOIN assignments USING (result_id, target) ORDER BY 1, 3";
        for (int seed = 0; seed < 30; seed++)
        {
            _here.Write($"in/{seed % 3}/{seed}.cfn", Samples.Dense(seed, positions: 9));
        }

        _here.Expect(0, "run", "in", "--jobs", "1");
        _here.Expect(0, "run", "in", "--jobs", "7", "--db", "seven.db");
        _here.Expect(0, "run", "in", "--shard", "0/2", "--db", "0.db");
        _here.Expect(0, "run", _here["in"] + "/", "--shard", "1/2", "--db", "1.db");

        List<string> expected = _here.Rows(Answers);
        Assert.Equal(270, expected.Count);
        Assert.Equal(expected, _here.Rows(Answers, "seven.db"));
        Assert.Equal(expected.Order(), _here.Rows(Answers, "0.db").Concat(_here.Rows(Answers, "1.db")).Order());
        Assert.InRange(_here.Number("SELECT count(*) FROM results", "0.db"), 5, 25);
    }

    [SkippableFact]
    public void The_public_energy_sets_reach_their_known_optima()
    {
        string sets = TestData.Shared("energy-sets");
        string[] folders = ["burkowski", "pic2011", "rosetta", "toulbar2", "uai2008"];
        _here.Expect(1, ["run", .. folders.Select(folder => Path.Combine(sets, folder))]);

        Assert.Collection(
            _here.Rows("SELECT error FROM results WHERE status <> 'optimal' ORDER BY target"),
            conflict => Assert.Matches("^1CBN.*(2384.*2389|2389.*2384)", conflict),
            cut => Assert.Matches("^1RCF.*self energy", cut));
        Dictionary<string, string> optima = File.ReadLines(Path.Combine(sets, "OPTIMA.tsv"))
            .Select(line => line.Split('\t')).ToDictionary(cells => Path.Combine(sets, cells[0]), cells => cells[3]);
        List<string[]> answers = [.. _here.Rows("SELECT path, energy FROM results WHERE status = 'optimal'").Select(row => row.Split('|'))];
        Assert.Equal(55, answers.Count);
        Assert.All(answers, answer => Assert.Equal(Parse(optima[answer[0]]), Parse(answer[1]), 1e-4));
        _here.Expect(0, "verify");

        Skip.If(_here.Shell("/usr/bin/python3 -c 'import numpy'").ExitCode != 0, "the independent scorer needs python3-numpy");
        Assert.All(answers, answer =>
        {
            string sql = $"SELECT rotamer FROM assignments JOIN results USING (result_id) WHERE path = '{answer[0]}' ORDER BY position";
            _here.Write("stored.sol", string.Join(' ', _here.Rows(sql)));
            Finished scored =
                _here.StartProgram("/usr/bin/python3", [TestData.Shared("tools/energy_sets.py"), answer[0], "stored.sol"]).Wait().Expect(0);
            Assert.Equal(Parse(scored.Output), Parse(answer[1]), 1e-5);
        });
    }

    private static double Parse(string number) => double.Parse(number, CultureInfo.InvariantCulture);
}
