using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Running;

public sealed class SystemSqliteTests : IDisposable
{
    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void A_native_executable_that_is_copied_alone_uses_the_systems_SQLite()
    {
        Skip.IfNot(OperatingSystem.IsLinux() && Workspace.IsNative, "needs the native build for Linux, named by SIDECHAINLR_EXE");
        string systemVersion = _here.StartProgram(Programs.Require("sqlite3"), ["--version"]).Wait().Output.Split(' ')[0];
        _here.Write("tiny.cfn", Samples.Tiny());

        Finished alone = _here.Shell("""
            cp "$0" alone && ./alone run tiny.cfn --quiet && ./alone query 'SELECT sqlite_version(), energy FROM results' --format csv
            """);

        Assert.Contains($"{systemVersion},-1.25", alone.Expect(0).Output);
        _here.Expect(0, "verify");
    }
}
