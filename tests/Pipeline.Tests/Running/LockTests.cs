using SidechainLR.Pipeline.Tests.Cluster;
using SidechainLR.Pipeline.Tests.Support;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class LockTests : IDisposable
{
    private const string Query = "SELECT energy FROM results";

    private readonly Workspace _here = new();

    public LockTests() => _here.Write("in/a.cfn", Samples.Tiny());

    public void Dispose() => _here.Dispose();

    [SkippableTheory]
    [InlineData("0")]
    [InlineData("1")]
    public void A_held_lock_turns_a_run_away_whatever_the_runtime_is_told(string setting)
    {
        Programs.Require("flock");

        Finished second = _here.Shell($"DOTNET_SYSTEM_IO_DISABLEFILELOCKING={setting} flock results.db-lock \"$0\" run in");

        Assert.Contains("Another run is already writing", second.Expect(2).Error);
        Assert.Equal([_here["results.db-lock"]], Directory.GetFiles(_here.Root));
    }

    [SkippableFact]
    public void The_lock_is_the_one_that_flock_sees()
    {
        Programs.Require("flock");
        using (StoreLock.Acquire(_here["results.db"]))
        {
            _here.Shell("flock --nonblock --shared results.db-lock true").Expect(1);
        }

        Assert.Empty(Directory.GetFiles(_here.Root));
    }

    [SkippableFact]
    public void Where_no_lock_can_be_had_the_run_says_so()
    {
        Skip.If(File.Exists(Workspace.Executable + ".dll"), "only the native build calls a preloaded flock");
        Programs.Require("clang");
        _here.Write("nolock.c", "#include <errno.h>\nint flock(int file, int how) { errno = ENOLCK; return -1; }\n");

        Finished run = _here.Shell("clang -shared -fPIC -o nolock.so nolock.c && LD_PRELOAD=$PWD/nolock.so \"$0\" run in");

        Assert.Contains("cannot be locked (No locks available)", run.Expect(2).Error);
        Assert.False(File.Exists(_here["results.db"]));
    }

    [SkippableFact]
    public void An_input_that_its_caller_has_locked_is_read()
    {
        Programs.Require("flock");
        _here.Write("settings.json", "{}");

        _here.Shell("flock in/a.cfn flock settings.json \"$0\" run in --config settings.json").Expect(0);
    }

    [SkippableTheory]
    [InlineData("a-w")]
    [InlineData("a+w")]
    public void A_lock_file_without_a_lock_does_not_hinder_a_guest_who_leaves_nothing(string folderMode)
    {
        _here.Expect(0, "run", "in", "--db", "lab/results.db");
        _here.Write("lab/results.db-lock", "");
        var guest = new Guest(_here);
        _here.Shell($"chmod a-w lab/*; chmod {folderMode} lab").Expect(0);

        Finished query = guest.Run("query", Query, "--db", "lab/results.db");
        _here.Shell("chmod u+w lab").Expect(0);

        Assert.Contains("-1.25", query.Expect(0).Output);
        Assert.Equal(2, Directory.GetFiles(_here["lab"]).Length);
    }

    [SkippableFact]
    public void A_guest_reads_a_log_that_has_lost_its_index_and_makes_none()
    {
        _here.Expect(0, "run", "in");
        using (var open = _here.Connect())
        {
            open.ExecuteScript("UPDATE answer SET energy = 7.5");
            _here.Shell("mkdir lab; cp results.db results.db-wal lab").Expect(0);
        }

        var guest = new Guest(_here);
        _here.Shell("chmod a-w lab/*").Expect(0);

        Assert.Contains("7.5", guest.Run("query", Query, "--db", "lab/results.db").Expect(0).Output);
        Assert.Equal(2, Directory.GetFiles(_here["lab"]).Length);
    }

    [SkippableFact]
    public void A_merge_that_SQLite_rolled_back_names_the_disk_and_can_be_repeated()
    {
        _here.WriteSets("many", 200);
        _here.Expect(0, "run", "many", "--db", "shard.db");
        _here.Expect(0, "run", "in");

        // Without this setting the JIT itself maps a file larger than the limit.
        Finished limited = _here.Shell("ulimit -f 80; DOTNET_EnableWriteXorExecute=0 exec \"$0\" merge shard.db");

        Assert.Contains("your quota and 'ulimit -f'", limited.Expect(2).Error);
        Assert.Contains("201 targets", _here.Expect(0, "merge", "shard.db").Output);
    }
}
