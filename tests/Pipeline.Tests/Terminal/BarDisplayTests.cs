using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Terminal;

public sealed class BarDisplayTests : IDisposable
{
    private const string HideCursor = "\e[?25l";
    private const string ShowCursor = "\e[?25h";

    private readonly Workspace _here = new();

    public void Dispose() => _here.Dispose();

    [SkippableFact]
    public void A_terminal_shows_the_bar_and_the_phase_and_gets_its_cursor_back()
    {
        _here.Write("in/[red]hard.cfn", Samples.Hard());
        _here.Write("in/tiny.cfn", Samples.Tiny());

        string screen = InTerminal("run in --jobs 2 --time-limit 2");

        Assert.Matches(@"[01] of 2 done", screen);
        Assert.Contains("  [red]hard.cfn: solving", screen);
        Assert.Contains("in/tiny.cfn: optimal, energy -1.250000", screen);
        int restored = screen.LastIndexOf(ShowCursor, StringComparison.Ordinal);
        Assert.InRange(screen.LastIndexOf(HideCursor, StringComparison.Ordinal), 0, restored);
        Assert.Contains("1 optimal, 1 feasible", screen[restored..]);
    }

    [SkippableFact]
    public void Quiet_draws_no_bar()
    {
        _here.Write("in/tiny.cfn", Samples.Tiny());

        Assert.DoesNotContain(HideCursor, InTerminal("run in --quiet"));
        Assert.Equal("optimal", _here.Row("SELECT status FROM results"));
    }

    // 'script' gives its command a terminal. A build server's variables would make the bar take it for a log.
    private string InTerminal(string arguments)
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "needs the 'script' of util-linux");
        Programs.Require("script");
        return _here.Shell($"""
            env -i PATH="$PATH" DOTNET_ROOT="$DOTNET_ROOT" TERM=xterm PROGRAM="$0" \
                script --quiet --return --command 'stty cols 120 rows 40; "$PROGRAM" {arguments}' /dev/null < /dev/null
            """).Expect(0).Output;
    }
}
