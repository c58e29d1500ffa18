using System.CommandLine;
using Microsoft.Data.Sqlite;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Pipeline.Commands;

internal static class VerifyCommand
{
    public static Command Create(Streams streams)
    {
        var db = new StoreOption();
        var command = new ExampleCommand(
            "verify", "Reads the inputs again and recomputes every stored energy. Exits with 1 on a mismatch.",
            "verify --db results.db") { db };
        var resources = new SettingOptions(command, [SettingTable.Jobs, SettingTable.MemoryLimit]);
        command.SetAction(call =>
        {
            RunSettings settings = resources.Apply(call, new RunSettings());
            using SqliteConnection connection = StoreConnection.OpenForReading(call.GetRequiredValue(db));
            return Verify(connection, settings, streams.Out);
        });
        return command;
    }

    private static int Verify(SqliteConnection connection, RunSettings settings, TextWriter output)
    {
        if (StoreStatus.Damage(connection) is [string damage, ..])
        {
            throw new StoreException($"{connection.DataSource} is damaged: {damage}. Restore it from a backup, or solve into a new store.");
        }

        IReadOnlyList<ResultRow> inputs = ResultRow.ReadAll(connection);
        var gate = new Lock();
        var memory = new MemoryBudget(settings.MemoryLimit ?? MemoryBudget.DefaultLimit);
        (Agreement Agreement, string Cause)? Check(ResultRow input, SharedInput shared)
        {
            StoredAnswer answer;
            lock (gate)
            {
                answer = StoredAnswers.Read(connection, input.AnswerId);
            }

            return answer.Row.Status == Statuses.Failed ? null : Verifier.Check(input, answer, shared, memory);
        }

        (Agreement Agreement, string Cause)?[] findings = SharedInput.Map(inputs, StoredTarget.InputOf, settings.Jobs, Check);
        foreach ((ResultRow input, (Agreement Agreement, string Cause)? finding) in inputs.Zip(findings))
        {
            if (finding is { Agreement: not Agreement.Agrees } found)
            {
                string label = found.Agreement switch
                {
                    Agreement.Gone => "unchecked",
                    Agreement.AgreesInPart => "in part  ",
                    _ => "MISMATCH ",
                };
                output.WriteLine(Wording.Printable($"{label}  {input.Label}: {found.Cause}"));
            }
        }

        int Count(Agreement? agreement) => findings.Count(finding => finding?.Agreement == agreement);
        string inPart = Count(Agreement.AgreesInPart) > 0 ? $", {Count(Agreement.AgreesInPart)} verified in part" : "";
        string gone = Count(Agreement.Gone) > 0 ? $", {Count(Agreement.Gone)} gone" : "";
        string failed = Count(null) > 0 ? $", {Count(null)} with no answer to check" : "";
        output.WriteLine(
            $"{Wording.Count(inputs.Count, "target")}: {Count(Agreement.Agrees)} verified, "
            + $"{Count(Agreement.Mismatch)} mismatched{inPart}{gone}{failed}.");
        return Count(Agreement.Mismatch) > 0 ? ExitCodes.TargetFailed : ExitCodes.Success;
    }
}
