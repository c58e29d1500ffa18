using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Commands;

public sealed class ReportTests : IDisposable
{
    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void The_first_screen_tells_how_the_night_went()
    {
        _here.Write("inputs/a.cfn", Samples.Tiny());
        _here.Write("inputs/b.cfn", Samples.Dense(seed: 1));
        _here.Expect(0, "run", "inputs", "--margins");
        Assert.Contains("All 2 targets are proven optimal", _here.Expect(0, "report", "--out", "r.html").Error);

        _here.Write("inputs/a.cfn", Samples.Tiny("1.00"));
        _here.Write("inputs/cut.cfn", Samples.Tiny()[..90]);
        _here.Write("hard.cfn", Samples.Hard());
        _here.Expect(0, "run", "hard.cfn", "--time-limit", "2");
        _here.Expect(1, "run", "inputs", "--margins");
        _here.Expect(0, "report", "--out", "r.html");
        string[] seen = Browser.Run(_here, "r.html", """
            ["h1", "#failed tr", "#open tr", "#changed tr", "#slowest"].forEach(selector => say(one(selector).textContent));
            say(one(".panels").getBoundingClientRect().bottom < 700);
            all("svg").forEach(plot => plot.style.contentVisibility = "visible"); // Plots off the screen are not laid out.
            say([...one(one("#changed th a").hash).querySelectorAll("figure")]
                .map(figure => `${figure.querySelector("b").textContent} ${figure.querySelector("svg").getBBox().width > 100}`));
            say(all("[id]").length - new Set(all("[id]").map(each => each.id)).size);
            say(all("[src], link, [href]:not([href^='#'])").length);
            """);
        Assert.Equal("1 of 4 targets failed, 1 stopped short of a proof", seen[0]);
        Assert.StartsWith("cutline 2: ", seen[1]);
        Assert.StartsWith("hardstopped at the time limit", seen[2]);
        Assert.Equal("acontent changed-1.250 → 0.750", seen[3]);
        Assert.Contains("hard60 positions", seen[4]);
        Assert.Equal(["true", "Convergence true,Pruning true,Margins true", "0", "0"], seen[5..]);
    }

    [SkippableFact]
    public void The_table_sorts_searches_and_filters()
    {
        _here.Write("inputs/t2.cfn", Samples.Tiny("10.50"));
        _here.Write("inputs/t10.cfn", Samples.Tiny("-20.00"));
        _here.Write("inputs/u.cfn", Samples.Tiny("9.50"));
        _here.Write("inputs/bad.cfn", "");
        _here.Expect(1, "run", "inputs");
        _here.Expect(0, "report", "--out", "r.html");
        string[] seen = Browser.Run(_here, "r.html", """
            say(names());
            sort("Energy"); say(names());
            sort("Energy"); say(names());
            type("T10.CFN"); say(names()); say(all(".card:not([hidden]) h3").map(title => title.textContent));
            type("file empty"); say(names());
            type("no such thing"); say(one("#range").textContent);
            one(".count.optimal").click(); say(names());
            """);
        Assert.Equal(["bad|t2|t10|u", "t10|u|t2|bad", "t2|u|t10|bad", "t10", "t10", "bad", "No targets", "t2|u|t10"], seen);
    }

    [SkippableFact]
    public void Names_stay_text()
    {
        Skip.If(OperatingSystem.IsWindows(), "file names cannot hold markup");
        const string Name = "\"'><img src=x onerror=document.title=1>&amp;<!--<script>";
        _here.Write($"inputs/</script>/{Name}.csv", OddSamples.Table(("</svg><img>\u0001", "<img>"), ("<img>\uFFFF", "x")));
        _here.Write($"inputs/{Name}2.cfn", "<img>");
        _here.Expect(1, "run", "inputs", "--margins");
        _here.Expect(0, "report", "--out", "r.html");
        string[] seen = Browser.Run(
            _here,
            "r.html",
            """
            say(all("img").length); say(names()); say(one("h3").textContent);
            say(all("svg").at(-1).textContent.includes("</svg><img>"));
            """);
        Assert.Equal(["0", $"{Name}|{Name}2", Name, "true"], seen);
    }

    [SkippableFact]
    public void Ten_thousand_targets_make_a_small_page_that_says_what_it_plots()
    {
        _here.Write("inputs/long.csv", OddSamples.Long(2000));
        for (int copy = 1; copy < 10_000; copy++)
        {
            _here.Write($"inputs/t{copy}.cfn", Samples.Tiny());
        }

        _here.Expect(0, "run", "inputs", "--margins", "--quiet");
        _here.Expect(0, "report", "--out", "r.html");
        Assert.InRange(new FileInfo(_here["r.html"]).Length, 0, 4_000_000);
        string[] seen = Browser.Run(_here, "r.html", """
            say(one("#plots .note").textContent.split(" with")[0]); say(all(".card").length);
            one("#next").click(); say(one("#range").textContent); say(all("#table tbody tr").length);
            type("t9999."); say(names());
            """);
        Assert.Equal(["Plots of 200 of the 10,000 targets", "200", "26–50 of 10,000", "25", "t9999"], seen);
    }

    [Fact]
    public void A_failure_counts_until_its_file_is_deleted()
    {
        _here.Write("inputs/a.cfn", Samples.Tiny());
        _here.Write("inputs/bad.cfn", "{");
        _here.Expect(1, "run", "inputs");
        _here.Expect(0, "run", "inputs/a.cfn");
        Assert.Contains("1 of 2 targets failed", _here.Expect(0, "report").Error);

        File.Delete(_here["inputs/bad.cfn"]);
        Assert.Contains("proven optimal", _here.Expect(0, "report").Error);
        Assert.Contains("file is gone", File.ReadAllText(_here["report.html"]));
    }

    [Fact]
    public void A_night_in_shards_is_one_night()
    {
        for (int seed = 0; seed < 6; seed++)
        {
            _here.Write($"inputs/t{seed}.cfn", Samples.Dense(seed));
        }

        _here.Expect(0, "run", "inputs", "--shard", "0/2");
        _here.Expect(0, "run", "inputs", "--shard", "1/2");
        _here.Expect(0, "report");
        Assert.Matches("2 shards started .*: 6 solved, 0 reused", File.ReadAllText(_here["report.html"]));
    }

    [Fact]
    public void An_empty_store_has_a_report_and_only_a_page_is_ever_replaced()
    {
        _here.Write("results.db", "");
        _here.Expect(0, "report", "--out", "pages/r.html");
        Assert.Contains("<h1>The store holds no targets</h1>", File.ReadAllText(_here["pages/r.html"]));
        Assert.Contains("ends in .html", _here.Expect(2, "report", "--out", "results.db").Error);
        Assert.Contains("There is no store", _here.Expect(2, "report", "--db", "other.db").Error);
    }
}
