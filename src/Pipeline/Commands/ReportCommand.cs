using System.CommandLine;
using System.Text;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Report;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Files;
using SidechainLR.Store;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

internal static class ReportCommand
{
    private const int DefaultPlots = 200;

    public static Command Create(Streams streams, TimeProvider time)
    {
        var db = new StoreOption();
        var output = new Option<string>("--out")
        {
            Description = "The page to write.",
            HelpName = "FILE.html",
            DefaultValueFactory = _ => "report.html",
        };
        var plots = new Option<string>("--plots")
        {
            Description = $"Plot at most this many targets, those that matter most. Default: {DefaultPlots}.",
            HelpName = "N",
        };
        var command = new ExampleCommand(
            "report", "Writes one self-contained HTML page on the last run.", "report --db results.db --out report.html")
        {
            db, output, plots,
        };
        command.SetAction(call =>
        {
            string store = StoreLock.Resolve(call.GetRequiredValue(db));
            string path = call.GetRequiredValue(output);
            int most = WholeNumber.Of(call, plots, least: 0) ?? DefaultPlots;
            RequirePage(path, store);
            bool alive = StoreLock.IsHeld(store);
            using SqliteConnection connection = ResultDetails.OpenSnapshot(store);
            var latest = LatestResults.Read(connection);
            var verdict = Verdict.On(latest, alive);
            Write(path, ReportPage.Render(connection, latest, verdict, store, most, time));
            streams.Say($"Wrote {path}: {Wording.Count(latest.Results.Count, "target")}. {verdict.Headline}.");
        });
        return command;
    }

    // No input has this extension, so the page can never replace one.
    private static void RequirePage(string path, string store)
    {
        FileStatus status = FileStatus.Of(path);
        if (Path.GetExtension(path).ToUpperInvariant() is not (".HTML" or ".HTM") || status.Kind is FileKind.Folder or FileKind.Special)
        {
            throw new UsageException($"--out takes a file whose name ends in .html, and '{path}' is none.");
        }

        if (StoreLock.Resolve(path) == store)
        {
            throw new UsageException($"{path} is the store itself; name another file.");
        }
    }

    private static void Write(string path, string page)
    {
        try
        {
            AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(page)));
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentOutOfRangeException)
        {
            throw new UsageException($"{path} cannot be written: {FileFaults.Describe(fault)}.");
        }
    }
}
