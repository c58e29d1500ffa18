using System.CommandLine;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

internal static class QueryCommand
{
    public static Command Create(Streams streams)
    {
        var sql = new Argument<string>("SQL")
        {
            Description = "A SELECT on the views: results, assignments, traces, residues, solutions, margins and more.",
        };
        var db = new StoreOption();
        var format = new Option<string>("--format")
        {
            Description = "How to print the rows.",
            HelpName = "table|csv|json",
            DefaultValueFactory = _ => "table",
        };
        var command = new ExampleCommand(
            "query",
            "Runs read-only SQL on the store, also while a run is writing.",
            "query \"SELECT target, status, energy FROM results\"",
            "query \"SELECT * FROM assignments WHERE target = '1aho'\" --format csv") { sql, db, format };
        command.SetAction(call =>
        {
            string name = call.GetRequiredValue(format);
            Action<QueryResult, TextWriter> print = name.ToUpperInvariant() switch
            {
                "TABLE" => RowPrinter.Table,
                "CSV" => RowPrinter.Csv,
                "JSON" => RowPrinter.Json,
                _ => throw new UsageException(
                    $"--format is table, csv or json, not '{name}'.{Spelling.Suggest(name, ["table", "csv", "json"])}"),
            };
            IReadOnlyList<QueryResult> results;
            using (SqliteConnection connection = StoreConnection.OpenForReading(call.GetRequiredValue(db)))
            {
                results = UserQuery.Run(connection, call.GetRequiredValue(sql));
            }

            foreach ((int index, QueryResult result) in results.Index())
            {
                streams.Out.Write(index > 0 ? "\n" : "");
                print(result, streams.Out);
            }
        });
        return command;
    }
}
