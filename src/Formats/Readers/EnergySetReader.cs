using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Streams;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Readers;

/// <summary>Reads an energy set in any format. docs/formats.md gives the rules.</summary>
internal static class EnergySetReader
{
    /// <param name="raw">The file's bytes. It must know its length, need not seek, and is left open.</param>
    /// <param name="name">The file's name, which gives its format.</param>
    /// <param name="options">The resources to use.</param>
    /// <exception cref="InputException">The content is at fault. What the stream or the options throw passes through.</exception>
    public static NamedEnergySet Read(Stream raw, InputName name, ReadOptions options)
    {
        Syntax syntax = name.Format switch
        {
            InputFormat.Cfn => Syntax.Cfn,
            InputFormat.Ampl => Syntax.Ampl,
            InputFormat.Table => Syntax.Lines,
            InputFormat.Wcsp or InputFormat.Uai or InputFormat.Lg => Syntax.Words,
            _ => throw new ArgumentException($"{name.FileName} is not an energy set.", nameof(name)),
        };
        long fileBytes = raw.Length;
        using Stream text = InputStreams.OpenText(raw, name.FileName, out bool compressed);
        using var source = new TextSource(text, name.FileName, syntax, options.Cancellation);
        source.Advance();
        RefuseOtherContent(source, name);

        using var tokens = new Tokenizer(source, syntax, options.Threads);
        var draft = new Draft(
            fileBytes, options, name.Format == InputFormat.Table ? cause => new InputException(name.FileName, null, cause) : tokens.Fault);
        try
        {
            NamedEnergySet named = name.Format switch
            {
                InputFormat.Cfn => new CfnReader(tokens, draft, options.Cancellation).Read(),
                InputFormat.Wcsp => new WcspReader(tokens, draft).Read(),
                InputFormat.Uai => UaiReader.Read(tokens, draft, EntryMeaning.Weight, compressed ? null : fileBytes),
                InputFormat.Lg => UaiReader.Read(tokens, draft, EntryMeaning.LogWeight, compressed ? null : fileBytes),
                InputFormat.Ampl => new AmplReader(tokens, draft).Read(),
                _ => new TableReader(source, draft).Read(),
            };
            return named.Energies.PositionCount > 0
                ? named with { Warnings = draft.Warnings }
                : throw tokens.Fault("the file declares no variables, so there is nothing to solve");
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            // A fault in an entry that another thread is still parsing lies earlier in the file, and so comes first.
            tokens.Settle();
            throw;
        }
    }

    // What a failed download or a wrong export leaves under an input's name.
    private static void RefuseOtherContent(TextSource source, InputName name)
    {
        ReadOnlySpan<byte> start = source.Block.Text.TrimStart(" \t\r\n"u8);
        start = start[..Math.Min(start.Length, 512)];
        string? cause = start switch
        {
            [] when source.Ended => "the file is empty",
            [(byte)'<', ..] when IsMarkup(start) => "this is an HTML or XML page, not an energy set; a download probably failed",
            _ when start.StartsWith("version https://git-lfs"u8) => "this is a Git LFS pointer, not the data; run 'git lfs pull'",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "this is a spreadsheet or office document, not text; save it as CSV",
            { Length: > 262 } when start[257..].StartsWith("ustar"u8) && start.Contains((byte)0) =>
                "this is a tar archive; unpack it and run on the folder",
            _ => null,
        };
        if (cause is not null)
        {
            throw new InputException(name.FileName, 1, cause);
        }

        if (start.Contains((byte)0))
        {
            // Much else is called .dat. Nothing but zeros is what a crash leaves of any file.
            bool foreign = name.Format == InputFormat.Ampl && start.ContainsAnyExcept((byte)0) && start.IndexOf("param"u8) < 0;
            throw new InputException(name.FileName, 1, "the file is binary or damaged, not text") { IsForeign = foreign };
        }
    }

    private static bool IsMarkup(ReadOnlySpan<byte> start)
    {
        foreach (string tag in (ReadOnlySpan<string>)["<!doctype", "<html", "<head", "<body", "<title", "<h1", "<?xml", "<!--", "<error"])
        {
            if (start.Length >= tag.Length && Ascii.EqualsIgnoreCase(start[..tag.Length], tag))
            {
                return true;
            }
        }

        return false;
    }
}
