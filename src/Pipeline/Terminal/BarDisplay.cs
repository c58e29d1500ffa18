using SidechainLR.Stages.Running;
using SidechainLR.Store;
using Spectre.Console;
using Spectre.Console.Rendering;

namespace SidechainLR.Pipeline.Terminal;

/// <summary>A progress bar with an estimate, and below it the phase of each target being worked on. The log scrolls by above.</summary>
internal sealed class BarDisplay(Streams streams, TimeProvider time) : IRunDisplay
{
    private const int TargetsShown = 8;

    private readonly IAnsiConsole _console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
    private volatile ProgressTask? _bar;
    private volatile IReadOnlyList<ActiveTarget> _active = [];

    /// <summary>Undoes what the bar did to the terminal, for a process that ends without unwinding.</summary>
    public static void RestoreCursor() => Console.Error.Write("\e[?25h\n");

    public void During(Action work)
    {
        if (!_console.Profile.Capabilities.Interactive || !_console.Profile.Capabilities.Ansi)
        {
            work();
            return;
        }

        _console.Progress()
            .AutoClear(enabled: true)
            .Columns(new ProgressBarColumn { Width = 30 }, new PercentageColumn(), new TaskDescriptionColumn { Alignment = Justify.Left })
            .UseRenderHook((bar, _) => new Rows([bar, .. _active.Take(TargetsShown).Select(Line)]))
            .Start(context =>
            {
                _bar = context.AddTask("starting", maxValue: 1);
                try
                {
                    work();
                }
                finally
                {
                    _bar = null;
                }
            });
    }

    public void Log(IReadOnlyList<string> lines)
    {
        if (_bar is null)
        {
            streams.Say(lines);
        }
        else if (lines.Count > 0)
        {
            // As a control code the text is neither markup nor wrapped, so a long path can be copied whole.
            _console.Write(new ControlCode(string.Concat(lines.Select(line => $"\r\e[J{Wording.Printable(line)}\n"))));
        }
    }

    public void Show(RunProgress progress)
    {
        _active = progress.ActiveTargets;
        if (_bar is { } bar)
        {
            bar.Value = progress.Fraction;
            bar.Description = Wording.Of(progress);
        }
    }

    private IRenderable Line(ActiveTarget target)
    {
        string line = Wording.Printable($"  {Path.GetFileName(target.Path)}: {Wording.Of(target, time)}");
        return new Text(line[..Math.Min(line.Length, Math.Max(1, _console.Profile.Width - 1))], new Style(decoration: Decoration.Dim));
    }
}
