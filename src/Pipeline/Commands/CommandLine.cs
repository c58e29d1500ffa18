using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Microsoft.Data.Sqlite;
using SidechainLR.Packing;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Stages.Files;
using SidechainLR.Store;

namespace SidechainLR.Pipeline.Commands;

/// <summary>Parses a call and runs it. Whatever goes wrong leaves as a message and an exit code.</summary>
internal static class CommandLine
{
    public static int Invoke(Func<Command> createRoot, string[] arguments, Streams streams)
    {
        ParseResult? call = null;
        try
        {
            if (StandIn.IsCalled(arguments))
            {
                StandIn.Run(arguments, streams);
                return ExitCodes.Success;
            }

            Command root = createRoot();
            string[] words = arguments is [] or ["help", ..] ? [.. arguments.Skip(1), "--help"] : arguments;
            root.Options.Add(new Option<bool>("--version") { Description = "Show the release and the commit." });

            // The library's help loads its texts when it is created, which a short run would notice.
            if (words.Any(word => word is "--help" or "-h" or "-?"))
            {
                root.Options.Add(new HelpOption("--help", "-h", "-?") { Description = "Show help, with examples." });
            }

            // A file whose name starts with @ is a file, not a list of arguments.
            call = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
            int code = Run(call, streams);
            streams.Out.Flush();
            return arguments.Length == 0 ? ExitCodes.Fault : code;
        }
        catch (Exception fault)
        {
            streams.Say($"sidechainlr: {Describe(fault is AggregateException ? fault.GetBaseException() : fault, call)}");
            return fault is PackingException ? ExitCodes.TargetFailed : ExitCodes.Fault;
        }
    }

    private static int Run(ParseResult call, Streams streams)
    {
        Command command = call.CommandResult.Command;
        bool isRoot = call.CommandResult.Parent is null;
        if (isRoot && call.GetResult("--version") is OptionResult { Implicit: false })
        {
            streams.Out.WriteLine($"sidechainlr {Release.Version} (commit {Release.Commit ?? "unknown"})");
            return ExitCodes.Success;
        }

        if (call.Action is not HelpAction && Mistake(call) is { } mistake)
        {
            throw new UsageException($"{mistake} See 'sidechainlr {(isRoot ? "" : command.Name + " ")}--help'.");
        }

        int code =
            call.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = streams.Out, Error = streams.Error });
        if (call.Action is HelpAction)
        {
            IEnumerable<string> examples = (command as ExampleCommand)?.Examples
                ?? command.Subcommands.OfType<ExampleCommand>().SelectMany(each => each.Examples.Take(1)).Append(StandIn.Usage);
            streams.Out.WriteLine("Examples:");
            foreach (string example in examples)
            {
                streams.Out.WriteLine($"  sidechainlr {example}");
            }
        }

        return code;
    }

    private static string? Mistake(ParseResult call)
    {
        Command command = call.CommandResult.Command;
        bool isRoot = call.CommandResult.Parent is null;

        // The parser takes a misspelt option for one more PATH, and an option after one that lacks its value for that value.
        List<Token> beforeDashes = [.. call.Tokens.TakeWhile(token => token.Type != TokenType.DoubleDash)];
        IEnumerable<string> operands = call.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens).Where(beforeDashes.Contains).Select(token => token.Value);
        if (isRoot && call.UnmatchedTokens is [string word, ..] && !LooksLikeOption(word))
        {
            string[] names = [.. command.Subcommands.Where(each => !each.Hidden).Select(each => each.Name)];
            string advice = Path.Exists(word) ? $" To solve it: sidechainlr run {word}." : Spelling.Suggest(word, names);
            return $"'{word}' is not a command.{advice} The commands are {string.Join(", ", names)}.";
        }

        if (operands.Concat(call.UnmatchedTokens).FirstOrDefault(LooksLikeOption)?.Split('=')[0] is { } unknown)
        {
            string[] known = [.. command.Options.Select(option => option.Name), "--help"];
            return known.Contains(unknown) ? $"{unknown} goes after the command."
                : $"'{unknown}' is not an option {(isRoot ? "here; a command comes first" : $"of {command.Name}")}."
                    + Spelling.Suggest(unknown, known);
        }

        foreach (OptionResult option in call.CommandResult.Children.OfType<OptionResult>())
        {
            if (option.Tokens.Any(token => command.Options.Any(other => other.Name == token.Value || other.Aliases.Contains(token.Value))))
            {
                return $"{option.Option.Name} needs a value.";
            }
        }

        return call.Action is not ParseErrorAction ? null
            : call.Errors[0].SymbolResult is ArgumentResult { Parent: CommandResult, Tokens: [] } absent
                ? $"{command.Name} needs {absent.Argument.Name}."
            : call.Errors[0].Message.ReplaceLineEndings(" ").Replace("\t", "", StringComparison.Ordinal);
    }

    private static bool LooksLikeOption(string word) => word is ['-', _, ..] && !word.Any(char.IsWhiteSpace) && !Path.Exists(word);

    private static string Describe(Exception fault, ParseResult? call) => fault switch
    {
        UsageException or StoreException or PackingException => fault.Message,
        SqliteException sqlite => StoreException.From(sqlite, Path.GetFullPath(StoreNamedIn(call))).Message,
        OutOfMemoryException => "The process ran out of memory.",
        _ when FileFaults.IsFileFault(fault) => fault.Message,
        _ => $"A fault in sidechainlr itself; please report it with the command that you ran: {fault.Message}",
    };

    private static string StoreNamedIn(ParseResult? call) =>
        call?.GetResult("--db") is { Tokens: [.., Token last] } ? last.Value : StoreOption.DefaultPath;
}
