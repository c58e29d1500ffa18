using System.CommandLine;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.OneFile;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Conversion;

namespace SidechainLR.Pipeline.Commands;

internal static class PackCommand
{
    public static Command Create(Streams streams)
    {
        var input = new Argument<string>("IN") { Description = "A structure, or - for standard input." };
        var output = FileOption("--out", "-o", "OUT", "The file to write, or - for standard output. Its extension chooses the format.");
        var sequences = FileOption(
            "--sequences",
            "-s",
            "PATH",
            "A new sequence, an alignment or one design; or a folder with one for IN. No file beside IN is read.");
        var fixedAtoms = FileOption("--fixed-atoms", "-f", "FILE", "A structure whose atoms are in the way, and are not written.");
        var format = new Option<string>("--format") { Description = "The format to write where OUT names none. Default: that of IN." };
        format.AcceptOnlyFromAmong("pdb", "cif");
        var json = new Option<bool>("--json") { Description = "Print status, energy, warnings and residues; with -o -, also the text." };
        var command = new ExampleCommand(
            "pack",
            "Packs one structure into one file, with no store.",
            "pack model.pdb -o packed.pdb",
            "pack template.cif -s target.fasta -o model.pdb") { input, output, sequences, fixedAtoms, format, json };
        var options = new SettingOptions(
            command,
            [.. SettingTable.Packing.Except([SettingTable.Sequences]), .. SettingTable.Named("--jobs", "--time-limit", "--quiet")]);
        command.SetAction(call =>
        {
            RunSettings settings = options.Apply(call, new RunSettings());
            settings.Validate();
            var pack = new PackCall(
                call.GetRequiredValue(input),
                call.GetValue(output) ?? throw new UsageException("pack needs -o OUT; '-o -' writes to standard output."),
                settings.OptionsForOneFile)
            {
                Sequence = call.GetValue(sequences),
                FixedAtoms = call.GetValue(fixedAtoms),
                Format = call.GetValue(format) switch { "pdb" => StructureFormat.Pdb, "cif" => StructureFormat.Mmcif, _ => null },
            };
            Deliver(pack, pack.Pack(), call.GetValue(json), settings.Quiet, streams);
        });
        return command;
    }

    private static Option<string> FileOption(string name, string letter, string valueName, string description) =>
        new(name, letter) { HelpName = valueName, Description = description };

    private static void Deliver(PackCall call, PackedFile packed, bool asJson, bool isQuiet, Streams streams)
    {
        bool isTextInJson = asJson && call.Output == PackCall.Pipe;
        if (!isTextInJson)
        {
            PackOutput.Replace(call.Output, packed.Text);
        }

        if (!isQuiet)
        {
            streams.Say(packed.Warnings.Select(warning => $"warning: {warning}"));
        }

        if (asJson)
        {
            ResultJson.Print(packed, isTextInJson);
        }
        else if (!isQuiet && !PackOutput.IsStream(call.Output))
        {
            streams.Out.WriteLine(Wording.Printable($"{call.Output}: {Wording.Of(packed.Result)}"));
        }
    }
}
