using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class StoreFaultTests : IDisposable
{
    private readonly Workspace _here = new();

    public StoreFaultTests() => _here.Write("in/a.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [Theory]
    [InlineData(null, "is not a SQLite database")]
    [InlineData("CREATE TABLE samples (name)", "another program's SQLite database")]
    [InlineData("PRAGMA application_id = 0x53434C52; PRAGMA user_version = 99", "newer release")]
    public void A_file_that_is_no_usable_store_is_named_and_left_untouched(string? sql, string cause)
    {
        _ = sql is null ? [_here.Write("results.db", "Notes that somebody cares about, and that are no database.\n")] : _here.Rows(sql);
        byte[] before = File.ReadAllBytes(_here["results.db"]);

        Assert.Contains(cause, _here.Expect(2, "run", "in").Error);
        Assert.Contains(cause, _here.Expect(2, "status").Error);
        Assert.Equal(before, File.ReadAllBytes(_here["results.db"]));
        Assert.Single(Directory.GetFiles(_here.Root));
    }

    [Fact]
    public void A_lock_is_waited_out_up_to_a_limit_and_a_reader_is_no_obstacle()
    {
        _here.Expect(0, "run", "in");
        using SqliteConnection other = _here.Connect();
        using (SqliteTransaction reading = other.BeginTransaction(deferred: true))
        {
            using var command = new SqliteCommand("SELECT count(*) FROM results", other, reading);
            command.ExecuteScalar();
            _here.Expect(0, "run", "in", "--force", "--lock-wait", "0");
        }

        using SqliteTransaction writing = other.BeginTransaction();
        Assert.Contains("is locked by another program", _here.Expect(2, "run", "in", "--lock-wait", "0").Error);
        using Started patient = _here.Start("run", "in", "--force", "--lock-wait", "100");
        Assert.False(patient.EndsWithin(TimeSpan.FromSeconds(3)));
        writing.Rollback();
        patient.Wait().Expect(0);
        Assert.Equal("3", _here.Row("SELECT run_id FROM results"));
    }

    [SkippableFact]
    public void A_full_disk_stops_the_run_and_loses_nothing()
    {
        Directory.CreateDirectory(_here["disk"]);
        Skip.If(_here.Shell("mount -t tmpfs -o size=400k tmpfs disk").ExitCode != 0, "mounting a small disk is not permitted here");
        try
        {
            _here.Expect(0, "run", "in", "--db", "disk/results.db");
            WriteMany();
            Assert.Contains("is full", _here.Expect(2, "run", "in", "--db", "disk/results.db").Error);
            _here.Shell("cat /dev/zero > disk/ballast");
            Assert.Contains("is full", _here.Expect(2, "run", "in", "--db", "disk/results.db").Error);
            Assert.Contains("is full", _here.Expect(2, "run", "in", "--db", "disk/new.db").Error);
            Assert.Contains("no space left", _here.Expect(2, "run", "in/a.cfn", "--out", "disk").Error);
            Assert.Contains("-1.25", _here.Expect(0, "query", "SELECT energy FROM results", "--db", "disk/results.db").Output);

            _here.Shell("mount -o remount,size=50m disk").Expect(0);
            AssertCompletes("disk/results.db");
        }
        finally
        {
            _here.Shell("umount disk");
        }
    }

    [SkippableFact]
    public void A_limit_on_file_size_acts_like_a_full_disk()
    {
        _here.Expect(0, "run", "in");
        WriteMany();

        // Without this setting the JIT itself maps a file larger than the limit.
        Assert.Contains("ulimit -f", _here.Shell("ulimit -f 400; DOTNET_EnableWriteXorExecute=0 exec \"$0\" run in").Expect(2).Error);
        AssertCompletes("results.db");
    }

    [SkippableFact]
    public void A_read_only_folder_can_be_queried_but_not_run_in()
    {
        _here.Expect(0, "run", "in", "--db", "odd #?%name/results.db");
        var guest = new Guest(_here);
        _here.Shell("chmod -R a-w odd*").Expect(0);

        Assert.Contains("-1.25", guest.Run("query", "SELECT energy FROM results", "--db", "odd #?%name/results.db").Expect(0).Output);
        guest.Run("verify", "--db", "odd #?%name/results.db").Expect(0);
        Assert.Contains("read-only", guest.Run("run", "in", "--db", "odd #?%name/results.db").Expect(2).Error);

        // A reader's own -wal and -shm files would lock the store's owner out.
        _here.Shell("chmod a+w odd*").Expect(0);
        guest.Run("status", "--db", "odd #?%name/results.db").Expect(0);
        Assert.Contains("read-only", guest.Run("run", "in", "--db", "odd #?%name/results.db").Expect(2).Error);
        Assert.Single(Directory.GetFiles(_here["odd #?%name"]));
    }

    private void WriteMany()
    {
        for (int seed = 0; seed < 800; seed++)
        {
            _here.Write($"in/{seed}.cfn", Samples.Dense(seed));
        }
    }

    private void AssertCompletes(string store)
    {
        _here.Expect(0, "run", "in", "--db", store);
        Assert.Equal("1", _here.Row("SELECT run_id FROM results WHERE target = 'a'", store));
        Assert.Contains("801 verified", _here.Expect(0, "verify", "--db", store).Output);
    }
}
