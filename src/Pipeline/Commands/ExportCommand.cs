using System.CommandLine;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Exports;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

internal static class ExportCommand
{
    public static Command Create(Streams streams)
    {
        var targets = new Argument<string[]>("TARGET")
        {
            Description = "Names, paths or folders of targets; x#3 is a part of x. Default: all.",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var db = new StoreOption();
        var output = new Option<string>("--out") { Description = "The folder to write into.", HelpName = "DIR", Required = true };
        var format = new Option<string[]>("--format")
        {
            Description =
                "What to write; commas join several. Default: a structure for a structure, and a toulbar2 .sol for an energy set.",
            HelpName = "sol|csv|structure",
        };
        var top = new Option<string>("--top")
        {
            Description = "Write only the K best assignments. Default: all that are stored, "
                + $"and up to {Exporter.DefaultModels} models of a structure.",
            HelpName = "K",
        };
        var margins = new Option<bool>("--margins") { Description = "Put each residue's margin in the B-factor column of structures." };
        var command = new ExampleCommand(
            "export",
            "Writes stored answers as .sol files, CSV or structures, without solving.",
            "export --out answers",
            "export --out answers --format csv",
            "export 1aho --out answers --top 5 --margins") { targets, db, output, format, top, margins };
        var jobs = new SettingOptions(command, [SettingTable.Jobs]);
        command.SetAction(call =>
        {
            var request = new Request(
                call.GetValue(targets) ?? [],
                call.GetRequiredValue(output),
                [.. (call.GetValue(format) ?? []).SelectMany(list => list.Split(',')).Select(ParseFormat).Distinct()],
                WholeNumber.Of(call, top, least: 1),
                call.GetValue(margins),
                jobs.Apply(call, new RunSettings()).Jobs);
            return Export(request, call.GetRequiredValue(db), streams);
        });
        return command;
    }

    private static ExportFormat ParseFormat(string name) => name.Trim().TrimStart('.').ToUpperInvariant() switch
    {
        "SOL" => ExportFormat.Sol,
        "CSV" => ExportFormat.Csv,
        "STRUCTURE" => ExportFormat.Structure,
        "PDB" or "CIF" or "MMCIF" =>
            throw new UsageException($"A structure keeps the format of its input: use --format structure, not '{name}'."),
        _ => throw new UsageException(
            $"--format is sol, csv or structure, not '{name}'.{Spelling.Suggest(name, ["sol", "csv", "structure"])}"),
    };

    private static int Export(Request request, string store, Streams streams)
    {
        using SqliteConnection connection = ResultDetails.OpenSnapshot(store);
        IReadOnlyList<ResultRow> all = ResultRow.ReadAll(connection);
        IReadOnlyList<ResultRow> chosen = request.Targets is []
            ? all
            : [.. request.Targets.SelectMany(word => TargetLookup.Find(all, word)).Distinct()];
        RequireEffect(request, chosen);
        CreateFolder(request.Folder);

        var folder = new ExportFolder(request.Folder, all, store);
        var exporter = new Exporter(connection, folder, request.Top, request.Margins);
        Written[] exports = SharedInput.Map(chosen, StoredTarget.InputOf, request.Jobs, (result, shared) =>
        {
            Written written = Write(result, request, exporter, shared);
            streams.Say(written.Messages.Select(message => $"{result.Label}: {message}"));
            return written;
        });

        var summary = new Written();
        if (request.Formats.Contains(ExportFormat.Csv))
        {
            summary.Attempt(() =>
            {
                folder.Write(folder.ResultsPath, ExportFormat.Csv, stream => CsvTables.WriteResults(stream, chosen));
                return folder.ResultsPath;
            });
            streams.Say(summary.Messages);
        }

        string[] files = [.. exports.Append(summary).SelectMany(export => export.Files)];
        streams.Out.Write(string.Concat(files.Select(file => Wording.Printable(file) + "\n")));
        streams.Out.Flush();
        int targetsWritten = exports.Count(export => export.Files.Count > 0);
        streams.Say($"Wrote {Wording.Count(files.Length, "file")} for {targetsWritten} of {Wording.Count(chosen.Count, "target")}.");
        return exports.Append(summary).Max(export => export.ExitCode);
    }

    private static Written Write(ResultRow result, Request request, Exporter exporter, SharedInput shared)
    {
        var written = new Written();
        if (result.Ranks == 0)
        {
            // A broken file in the night's folder must not fail every export of the others.
            string why = result.Error is { } error ? $"failed: {error}" : Wording.Result(result.Status, null, null, result.StopReason);
            written.Messages.Add($"no assignment to write: {why}");
            written.ExitCode = request.Targets is [] ? ExitCodes.Success : ExitCodes.TargetFailed;
            return written;
        }

        foreach (ExportFormat format in request.FormatsOf(result))
        {
            written.Attempt(() => exporter.Write(result, format, shared, written.Messages));
        }

        if (written.Files.Count > 0 && result.IsOpen)
        {
            written.Messages.Add($"not proven optimal: {Wording.Result(result.Status, result.Energy, result.Gap, result.StopReason)}");
        }

        return written;
    }

    private static void RequireEffect(Request request, IReadOnlyList<ResultRow> chosen)
    {
        if (!chosen.Any(result => request.FormatsOf(result).Contains(ExportFormat.Structure))
            && (request.Margins || request.Formats is [ExportFormat.Structure]))
        {
            throw new UsageException(request.Margins
                ? "--margins fills the B-factors of structures, and this call writes none. --format csv has the margins of any target, "
                    + "without that flag."
                : "--format structure writes nothing: none of the targets is a structure.");
        }
    }

    private static void CreateFolder(string folder)
    {
        if (folder.Length == 0 || File.Exists(folder))
        {
            throw new UsageException($"--out takes a folder, and '{folder}' is none.");
        }

        try
        {
            Directory.CreateDirectory(folder);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            throw new UsageException($"The folder {folder} cannot be made: {FileFaults.Describe(fault)}.");
        }
    }

    private sealed record Request(string[] Targets, string Folder, ExportFormat[] Formats, int? Top, bool Margins, int Jobs)
    {
        public ExportFormat[] FormatsOf(ResultRow result) => Formats is []
            ? [Exporter.IsStructure(result) ? ExportFormat.Structure : ExportFormat.Sol]
            : Array.FindAll(Formats, format => format != ExportFormat.Structure || Exporter.IsStructure(result));
    }

    private sealed class Written
    {
        public List<string> Files { get; } = [];

        public List<string> Messages { get; } = [];

        public int ExitCode { get; set; }

        public void Attempt(Func<string> write)
        {
            try
            {
                Files.Add(write());
            }
            catch (ExportException fault)
            {
                Messages.Add(fault.Message);
                ExitCode = Math.Max(ExitCode, fault.IsOfFolder ? ExitCodes.Fault : ExitCodes.TargetFailed);
            }
        }
    }
}
