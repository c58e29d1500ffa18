using System.Diagnostics;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class KillTests : IDisposable
{
    private const string Answers = """
        SELECT target, status, energy, (SELECT group_concat(rotamer) FROM assignments a WHERE a.result_id = r.result_id),
            EXISTS (SELECT 1 FROM traces t WHERE t.result_id = r.result_id)
        FROM results r ORDER BY target
        """;

    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [Fact]
    public void After_a_hundred_random_kills_the_results_equal_those_of_an_unbroken_run()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            _here.Write($"in/{seed}.cfn", Samples.Dense(seed % 270, positions: 8));
        }

        var clock = Stopwatch.StartNew();
        _here.Expect(0, "run", "in", "--db", "unbroken.db");
        TimeSpan wholeRun = clock.Elapsed;
        List<string> expected = _here.Rows(Answers, "unbroken.db");
        var random = new Random(4);
        for (int kills = 0; kills < 100;)
        {
            using (Started run = _here.Start("run", "in"))
            {
                // Squaring favours the start, where the store is created.
                if (run.EndsWithin(wholeRun * Math.Pow(random.NextDouble(), 2)))
                {
                    run.Wait().Expect(0);
                    Assert.Equal(expected, _here.Rows(Answers));
                    File.Delete(_here["results.db"]);
                    continue;
                }
            }

            kills++;
            AssertIntact(expected);
        }

        _here.Expect(0, "run", "in");
        Assert.Equal(expected, _here.Rows(Answers));
        Assert.Empty(_here.Rows("SELECT * FROM suspect"));
    }

    // Looks at a copy, so that recovering from the kill is left to the next run.
    private void AssertIntact(List<string> expected)
    {
        foreach (string suffix in new[] { "", "-wal", "-journal" })
        {
            File.Delete(_here["copy.db" + suffix]);
            if (File.Exists(_here["results.db" + suffix]))
            {
                File.Copy(_here["results.db" + suffix], _here["copy.db" + suffix]);
            }
        }

        Assert.Equal("ok", _here.Row("PRAGMA integrity_check", "copy.db"));
        if (_here.Rows("SELECT 1 FROM sqlite_master", "copy.db").Count > 0)
        {
            Assert.Subset(expected.ToHashSet(), _here.Rows(Answers, "copy.db").ToHashSet());
        }
    }
}
