using System.CommandLine;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Readers;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.OneFile;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Solver;

namespace SidechainLR.Pipeline.Commands;

/// <summary>Serves <c>solve</c> of the Python package, which ships with this very build. It is not for other callers.</summary>
internal static class SolveTablesCommand
{
    public static Command Create()
    {
        var command = new Command("solve-tables", "Solves binary tables from standard input, and prints JSON.") { Hidden = true };
        var options = new SettingOptions(command, SettingTable.Named("--jobs", "--time-limit", "--tolerance", "--top", "--window"));
        command.SetAction(call =>
        {
            RunSettings settings = options.Apply(call, new RunSettings());
            SolverOptions solver = settings.Solver with { Threads = Math.Min(settings.Jobs, Environment.ProcessorCount) };
            ResultJson.Print(GmecSolver.Solve(ReadTables(), solver));
        });
        return command;
    }

    private static EnergySet ReadTables()
    {
        try
        {
            using Stream input = Console.OpenStandardInput();
            return BinaryTables.Read(input);
        }
        catch (InputException fault)
        {
            throw new UsageException(fault.Message);
        }
    }
}
