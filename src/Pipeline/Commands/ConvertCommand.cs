using System.CommandLine;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Writers;
using SidechainLR.Packing;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store.Disk;

namespace SidechainLR.Pipeline.Commands;

internal static class ConvertCommand
{
    public static Command Create(Streams streams)
    {
        var input = new Argument<string>("IN") { Description = "An energy set or a structure." };
        var output = new Argument<string>("OUT") { Description = "The file to write: .cfn, .wcsp, .uai, .LG, .dat, .csv, .tsv or .txt." };
        var command = new ExampleCommand(
            "convert",
            "Writes the energies of IN in the format that the extension of OUT names.",
            "convert model.pdb model.cfn",
            "convert 1aho.uai.gz 1aho.csv") { input, output };
        var packing = new SettingOptions(command, SettingTable.Packing);
        command.SetAction(call =>
        {
            RunSettings settings = packing.Apply(call, new RunSettings());
            settings.Validate();
            return Convert(call.GetRequiredValue(input), call.GetRequiredValue(output), settings, streams);
        });
        return command;
    }

    private static int Convert(string input, string output, RunSettings settings, Streams streams)
    {
        if (InputName.Recognise(output) is not { Format: not InputFormat.Structure } name)
        {
            throw new UsageException(
                $"{output}: convert writes .cfn, .wcsp, .uai, .LG, .dat, .csv, .tsv or .txt. For a packed structure, use 'run --out'.");
        }

        if (!File.Exists(input))
        {
            throw new UsageException($"{input}: {(Directory.Exists(input) ? "convert takes one file, not a folder" : "no such file")}.");
        }

        Target target = Target.Named(Path.GetFullPath(input));
        if (FileStatus.IsSameFile(input, output))
        {
            throw new UsageException($"{output} is the input itself; name another file.");
        }

        settings.RequireEffectOn([target]);
        target = settings.Sequences is { } sequences ? new SequenceSource(sequences).Attach(target) : target;
        try
        {
            NamedEnergySet named = Read(target, settings.Packing);
            IReadOnlyList<string> notes = Write(named, name, output);
            streams.Say(named.Warnings.Concat(notes).Select(note => $"note: {note}"));
            streams.Say(
                $"Wrote {output}: {Wording.Count(named.Energies.PositionCount, "position")}, "
                + $"{Wording.Count(named.Energies.TotalRotamers, "rotamer")}.");
            return ExitCodes.Success;
        }
        catch (ContentException fault)
        {
            streams.Say($"sidechainlr: {fault.Message}");
        }
        catch (Exception fault) when (fault is OverBudgetException || FileFaults.IsFileFault(fault))
        {
            streams.Say($"sidechainlr: {input} cannot be read: {FileFaults.Describe(fault)}");
        }

        return ExitCodes.TargetFailed;
    }

    private static NamedEnergySet Read(Target target, PackingOptions packing)
    {
        var budget = new MemoryBudget(MemoryBudget.DefaultLimit);
        return new BudgetedReader(packing, budget) { Threads = Environment.ProcessorCount }.Load(target).Input.Named;
    }

    private static IReadOnlyList<string> Write(NamedEnergySet named, InputName name, string path)
    {
        try
        {
            IReadOnlyList<string> notes = [];
            AtomicFile.Write(path, stream => notes = EnergySetWriter.Write(named, name, stream));
            return notes;
        }
        catch (InputException unfit)
        {
            throw new UsageException(unfit.Message);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            throw new UsageException($"{path} cannot be written: {FileFaults.Describe(fault)}.");
        }
    }
}
