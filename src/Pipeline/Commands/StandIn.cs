using System.Diagnostics;
using SidechainLR.Packing;
using SidechainLR.Packing.Sequences;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.OneFile;
using SidechainLR.Pipeline.Settings;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Conversion;

namespace SidechainLR.Pipeline.Commands;

/// <summary>The command line of SCWRL4 and FASPR, for programs that call those. docs/stand-in.md says what they rely on.</summary>
internal static class StandIn
{
    public const string Usage = "-i IN -o OUT [-s SEQUENCE] [-f FIXED_ATOMS] [-h] [-t] [-v]";

    private static readonly string[] TakesValue = ["-i", "-o", "-s", "-f", "-p"];
    private static readonly string[] Switches = ["-h", "-t", "-v", "-0", "-2"];

    private static readonly Dictionary<string, string> Refused = new()
    {
        ["-#"] = "crystal symmetry",
        ["-%"] = "symmetry operators",
        ["-g"] = "a dump of SCWRL4's graph",
        ["-w"] = "a dump of SCWRL4's workspace",
    };

    /// <summary>A call of this form starts with an option and not with a command, and names an input or an output.</summary>
    public static bool IsCalled(string[] arguments) => arguments is [['-', ..], ..] && arguments.Any(word => word is "-i" or "-o");

    /// <exception cref="UsageException">The call is at fault.</exception>
    /// <exception cref="PackingException">An input is at fault.</exception>
    public static void Run(string[] arguments, Streams streams)
    {
        Dictionary<string, string> given = Parse(arguments);
        string name = CalledName();
        bool isFaspr = name.Contains("FASPR", StringComparison.OrdinalIgnoreCase);
        bool isScwrl = name.Contains("SCWRL", StringComparison.OrdinalIgnoreCase);
        if (given.ContainsKey("-2"))
        {
            using var process = Process.GetCurrentProcess();
            process.PriorityClass = ProcessPriorityClass.Idle;
        }

        PackingOptions options = new RunSettings().OptionsForOneFile with { DropHydrogens = isFaspr || given.ContainsKey("-h") };
        var call = new PackCall(Required(given, "-i"), Required(given, "-o"), options)
        {
            Sequence = given.GetValueOrDefault("-s"),
            SequenceRules = isFaspr ? SequenceRules.Faspr : SequenceRules.Scwrl,
            FixedAtoms = given.GetValueOrDefault("-f"),
        };
        PackedFile packed = call.Pack();
        PackOutput.Overwrite(call.Output, isScwrl ? WithFirstLineEndingInCrLf(packed.Text) : packed.Text);

        // Some callers take any text on standard error for a failure. Only a structure on standard output drives messages there.
        TextWriter log = call.Output == PackCall.Pipe ? streams.Error : streams.Out;
        foreach (string warning in packed.Warnings)
        {
            log.WriteLine(Wording.Printable($"Warning: {warning}"));
        }

        if (call.Output != PackCall.Pipe)
        {
            log.WriteLine($"SidechainLR {Release.Version}: {Wording.Of(packed.Result)}");
            log.Write(isFaspr ? "" : FormattableString.Invariant($"Total minimal energy of the graph = {packed.Result.Energy:F6}\n"));
        }
    }

    private static Dictionary<string, string> Parse(string[] arguments)
    {
        var given = new Dictionary<string, string>();
        var words = new Queue<string>(arguments);
        while (words.TryDequeue(out string? word))
        {
            if (Refused.TryGetValue(word, out string? wish))
            {
                throw new UsageException($"{word} asks for {wish}, which SidechainLR does not offer.");
            }

            if (!TakesValue.Contains(word) && !Switches.Contains(word))
            {
                throw new UsageException($"'{word}' is not an option of the form {Usage}. 'sidechainlr pack' has more options.");
            }

            given[word] = Switches.Contains(word) ? ""
                : words.TryDequeue(out string? value) && !TakesValue.Contains(value) && !Switches.Contains(value) ? value
                : throw new UsageException($"{word} needs a file.");
        }

        return given;
    }

    private static string Required(Dictionary<string, string> given, string option) =>
        given.GetValueOrDefault(option) ?? throw new UsageException($"{option} is missing; the form is {Usage}.");

    // The runtime reports the executable that a link leads to; Linux still has the name that was called.
    private static string CalledName()
    {
        const string OwnArguments = "/proc/self/cmdline";
        string called = File.Exists(OwnArguments) ? File.ReadAllText(OwnArguments).Split('\0')[0] : Environment.GetCommandLineArgs()[0];
        return Path.GetFileName(called);
    }

    // SCWRL4's files start so, and a caller keeps only what follows that line end. The first line is never an atom.
    private static string WithFirstLineEndingInCrLf(string text) =>
        FormatConverter.FormatOf(text) == StructureFormat.Pdb ? text.Insert(text.IndexOf('\n', StringComparison.Ordinal), "\r") : text;
}
