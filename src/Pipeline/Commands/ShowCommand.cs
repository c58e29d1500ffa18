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
        var target = new Argument<string>("TARGET") { Description = "A target's name, or the path of its file." };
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
                streams.Say([
                    $"sidechainlr: '{word}' stands for {found.Count} targets; give one of their paths:",
                    .. found.Take(ListedPaths).Select(each => $"  {each.Path}"),
                    .. found.Count > ListedPaths ? [$"  and {found.Count - ListedPaths} more"] : Array.Empty<string>()]);
                return ExitCodes.Fault;
            }

            if (wanted > 0 && wanted >= result.Ranks)
            {
                throw new UsageException(
                    $"{result.Target} has no rank {wanted}: the store holds {Wording.Count(result.Ranks, "assignment")} of it. "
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
}
