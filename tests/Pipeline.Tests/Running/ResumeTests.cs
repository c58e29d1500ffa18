using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class ResumeTests : IDisposable
{
    private const string Rows = "SELECT target, result_id, run_id, reason FROM results ORDER BY target";

    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void Only_new_and_changed_content_is_solved_again()
    {
        string changed = _here.Write("in/changed.cfn", Samples.Tiny());
        string touched = _here.Write("in/touched.cfn", Samples.Dense(1));
        _here.Write("in/deleted.cfn", Samples.Dense(2));
        _here.Expect(0, "run", "in");

        DateTime written = File.GetLastWriteTimeUtc(changed);
        File.WriteAllText(changed, Samples.Tiny("-2.00"));
        File.SetLastWriteTimeUtc(changed, written);
        File.SetLastWriteTimeUtc(touched, written.AddDays(1));
        File.Delete(_here["in/deleted.cfn"]);
        File.Copy(touched, _here["in/copy.cfn"]);
        _here.Write("in/new.cfn", Samples.Dense(3));
        Assert.Contains("(2 solved, 2 reused)", _here.Expect(0, "run", "in", "--jobs", "1", "--time-limit", "5").Output);

        Assert.Equal(
            ["changed|2|content changed", "copy|1|copy", "deleted|1|new", "new|2|new", "touched|1|unchanged"],
            _here.Rows("SELECT target, run_id, reason FROM results ORDER BY target"));
        Assert.Equal("-1.25|-2.25", _here.Row("SELECT previous_energy, energy FROM changes WHERE run_id = 2 AND target = 'changed'"));

        File.WriteAllText(changed, Samples.Tiny());
        _here.Expect(0, "run", "in");
        Assert.Equal("1|answered before|-1.25", _here.Row("SELECT run_id, reason, energy FROM results WHERE target = 'changed'"));
    }

    [Fact]
    public void Copies_in_one_run_are_solved_once_and_each_has_its_rows()
    {
        for (int i = 0; i < 8; i++)
        {
            _here.Write($"in/{i}/same.cfn", Samples.Tiny());
        }

        Assert.Contains("(1 solved, 7 reused)", _here.Expect(0, "run", "in", "--jobs", "4").Output);
        Assert.Equal("8|16", _here.Row("SELECT count(DISTINCT result_id), count(*) FROM assignments"));
        Assert.Contains("(1 solved, 7 reused)", _here.Expect(0, "run", "in", "--force").Output);
        Assert.Equal("2", _here.Row("SELECT DISTINCT run_id FROM results"));
    }

    [Fact]
    public void Moved_files_and_folders_keep_their_rows()
    {
        _here.Write("in/a.cfn", Samples.Tiny());
        _here.Write("in/b.cfn", Samples.Tiny());
        _here.Write("in/c.cfn", Samples.Dense(1));
        _here.Write("in/d.cfn", "{");
        _here.Expect(1, "run", "in");
        List<string> before = _here.Rows("SELECT result_id FROM results ORDER BY target");

        Directory.Move(_here["in"], _here["elsewhere"]);
        File.Move(_here["elsewhere/c.cfn"], _here["elsewhere/c2.cfn"]);
        _here.Expect(1, "run", "elsewhere");

        Assert.Equal(
            [$"a|{before[0]}|1|moved", $"b|{before[1]}|1|moved", $"c2|{before[2]}|1|moved", $"d|{before[3]}|2|retried"], _here.Rows(Rows));
        Assert.Equal(_here["elsewhere/c2.cfn"], _here.Row("SELECT path FROM results WHERE target = 'c2'"));
    }

    [Fact]
    public void Bad_content_fails_alone_and_stands_until_it_is_retried()
    {
        _here.Write("in/good.cfn", Samples.Tiny());
        _here.Write("in/bad.cfn", Samples.Tiny("oops"));
        _here.Write("in/README.txt", "These files hold the energies of last week's models.\nAsk before you delete any.\n");
        Finished first = _here.Expect(1, "run", "in");
        Assert.Contains("1 file skipped", first.Output);
        Assert.StartsWith("bad.cfn, line 4: ", _here.Row("SELECT error FROM results WHERE status = 'failed' AND energy IS NULL"));

        Assert.Contains("bad.cfn, line 4: ", _here.Expect(1, "run", "in").Error);
        Assert.Equal(["bad|failed|1", "good|optimal|1"], _here.Rows("SELECT target, status, run_id FROM results ORDER BY target"));
        _here.Expect(1, "run", "in", "--retry-failed");
        Assert.Equal(["bad|failed|3", "good|optimal|1"], _here.Rows("SELECT target, status, run_id FROM results ORDER BY target"));

        // As if the verdict came from another build.
        _here.Rows("UPDATE run SET release = '0.9.0'");
        _here.Expect(1, "run", "in");
        Assert.Equal(["4|release changed", "1|unchanged"], _here.Rows("SELECT run_id, reason FROM results ORDER BY target"));

        _here.Expect(1, "run", "in/README.txt");
        _here.Write("in/bad.cfn", Samples.Dense(1));
        _here.Expect(0, "run", "in");
    }

    [Fact]
    public void A_table_that_turns_into_prose_fails_instead_of_keeping_its_answer()
    {
        _here.Write("in/a.csv", "position1,rotamer1,position2,rotamer2,energy\nA,0,,,0.5\n");
        _here.Expect(0, "run", "in");
        _here.Write("in/a.csv", "The export did not work today.\nPlease try again later.\n");
        _here.Expect(1, "run", "in");
        _here.Expect(1, "run", "in");
        Assert.Equal("failed", _here.Row("SELECT status FROM results"));
    }

    [Fact]
    public void Settings_that_change_the_answer_are_part_of_its_key()
    {
        _here.Write("a.cfn", Samples.Dense(1));
        _here.Expect(0, "run", "a.cfn");
        _here.Expect(0, "run", "a.cfn", "--method", "subgradient");
        Assert.Equal("subgradient|2|settings changed", _here.Row("SELECT method, run_id, reason FROM results"));
        _here.Expect(0, "run", "a.cfn", "--method", "subgradient", "--time-limit", "0", "--memory-limit", "1G");
        Assert.Equal("2", _here.Row("SELECT run_id FROM results"));
        _here.Expect(0, "run", "a.cfn");
        Assert.Equal("adjust|1", _here.Row("SELECT method, run_id FROM results"));
    }

    [Fact]
    public void An_answer_cut_by_the_time_limit_is_continued_only_under_a_longer_one()
    {
        _here.Write("hard.cfn", Samples.Hard());
        _here.Expect(0, "run", "hard.cfn", "--time-limit", "0.5");
        double energy = _here.Number("SELECT energy FROM results");
        double bound = _here.Number("SELECT lower_bound FROM results");
        _here.Expect(0, "run", "hard.cfn", "--time-limit", "0.5");
        Assert.Equal("feasible|time limit|1", _here.Row("SELECT status, stop_reason, run_id FROM results"));

        _here.Expect(0, "run", "hard.cfn", "--time-limit", "0.6");
        Assert.Equal("3|continued", _here.Row("SELECT run_id, reason FROM results"));
        Assert.True(_here.Number("SELECT energy FROM results") <= energy);
        Assert.True(_here.Number("SELECT lower_bound FROM results") >= bound);
    }
}
