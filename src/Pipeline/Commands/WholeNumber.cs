using System.CommandLine;
using System.Globalization;
using SidechainLR.Pipeline.Invocation;

namespace SidechainLR.Pipeline.Commands;

/// <summary>Reads an option that counts something, with a plainer complaint than the parser's.</summary>
internal static class WholeNumber
{
    /// <summary>Returns null if the option is absent.</summary>
    public static int? Of(ParseResult call, Option<string> option, int least) => call.GetValue(option) switch
    {
        null => null,
        string text when int.TryParse(text, CultureInfo.InvariantCulture, out int number) && number >= least => number,
        string text => throw new UsageException($"{option.Name} takes a whole number from {least} up, not '{text}'."),
    };
}
