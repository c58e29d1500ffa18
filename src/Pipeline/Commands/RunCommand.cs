using System.CommandLine;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Running;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;

namespace SidechainLR.Pipeline.Commands;

internal static class RunCommand
{
    public static Command Create(Streams streams, TimeProvider time)
    {
        var command = new ExampleCommand(
            "run",
            "Solves each file, and each recognised file under each directory. Running it again resumes.",
            "run examples --db results.db",
            "run models --out packed --margins --time-limit 60");
        var options = new RunOptions(command, SettingTable.All);
        command.SetAction(call =>
        {
            RunSettings settings = options.Read(call);
            using var interruption = new Interruption();
            return new Runner(settings, streams, interruption, time).Run();
        });
        return command;
    }
}
