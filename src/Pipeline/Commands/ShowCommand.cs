using System.CommandLine;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Report;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

internal static class ShowCommand
{
    private const int ListedPaths = 50;

    public static Command Create(Streams streams)
    {
        var target = new Argument<string>("TARGET") { Description = "A target's name, or the path of its file; x#3 is a part of x." };
        var db = new StoreOption();
        var rank = new Option<string>("--rank")
        {
            Description = "List the rotamers of this assignment; 0, the default, is the best.",
            HelpName = "N",
        };
        var all = new Option<bool>("--all") { Description = "List every assignment, and in a terminal every position." };
        var command = new ExampleCommand(
            "show",
            "Shows one target: its energies, bound, convergence, and the rotamer at each position.",
            "show 1aho",
            "show models/a/x.pdb --rank 1") { target, db, rank, all };
        command.SetAction(call =>
        {
            int wanted = WholeNumber.Of(call, rank, least: 0) ?? 0;
            using SqliteConnection connection = ResultDetails.OpenSnapshot(call.GetRequiredValue(db));
            string word = call.GetRequiredValue(target);
            IReadOnlyList<ResultRow> found = TargetLookup.Find(ResultRow.ReadAll(connection), word);
            if (found is not [ResultRow result])
            {
                return found.Any(each => each.Path != found[0].Path) ? ListPaths(word, found, streams)
                    : wanted > 0 ? throw new UsageException($"--rank needs one part of '{word}', such as '{found[0].Name}'.")
                    : ListParts(found, call.GetValue(all) || Console.IsOutputRedirected ? found.Count : ListedPaths, streams.Out);
            }

            if (wanted > 0 && wanted >= result.Ranks)
            {
                throw new UsageException(
                    $"{result.Name} has no rank {wanted}: the store holds {Wording.Count(result.Ranks, "assignment")} of it. "
                    + "'run --top K' lists more.");
            }

            var sheet = new TargetSheet(connection, result, streams.Out)
            {
                AllRanks = call.GetValue(all),
                AllPositions = call.GetValue(all) || Console.IsOutputRedirected,
            };
            sheet.Print(wanted);
            return ExitCodes.Success;
        });
        return command;
    }

    private static int ListPaths(string word, IReadOnlyList<ResultRow> found, Streams streams)
    {
        string[] paths = [.. found.Select(each => each.Path).Distinct()];
        streams.Say([
            $"sidechainlr: '{word}' stands for {found.Count} targets; give one of their paths:",
            .. paths.Take(ListedPaths).Select(path => $"  {path}"),
            .. paths.Length > ListedPaths ? [$"  and {paths.Length - ListedPaths} more"] : Array.Empty<string>()]);
        return ExitCodes.Fault;
    }

    private static int ListParts(IReadOnlyList<ResultRow> parts, int listed, TextWriter output)
    {
        output.WriteLine(Wording.Printable($"{parts[0].Path}: {Wording.Count(parts.Count, "part")}; 'show {parts[0].Name}' shows one."));
        foreach (ResultRow part in parts.Take(listed))
        {
            string result = part.Error is null
                ? Wording.Result(part.Status, part.Energy, part.Gap, part.StopReason)
                : $"failed: {Phrases.Cause(part)}";
            output.WriteLine(Wording.Printable($"  {part.Name} ({part.PartName}): {result}"));
        }

        output.Write(parts.Count > listed ? $"  and {parts.Count - listed} more; --all lists them\n" : "");
        output.WriteLine("An energy compares packings of one sequence on one backbone. It does not rank designs or models.");
        return ExitCodes.Success;
    }
}
