using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Packing.Files;

/// <summary>The text of a structure as PDB or mmCIF, whichever format it came in. The content tells that format.</summary>
/// <param name="FileName">For messages.</param>
/// <param name="Text">Latin-1, with LF ending its lines. Text that was converted from text keeps its line numbers.</param>
internal sealed record StructureText(string FileName, string Text)
{
    /// <summary>What the user should know of a conversion.</summary>
    public string? Warning { get; init; }

    /// <summary>The line of the file for a line of this text; null if the file has no lines.</summary>
    public Func<long, long?> LineInFile { get; init; } = line => line;

    /// <exception cref="InputException">The content is at fault.</exception>
    public static StructureText Read(Stream raw, string fileName, ReadOptions options)
    {
        string bytes = Latin1Text.ReadBytes(raw, fileName, options);
        if (RefusedFormats.OfBinary(fileName, bytes) is { } refusal)
        {
            throw refusal;
        }

        if (BinaryCif.Recognises(bytes))
        {
            return new StructureText(fileName, BinaryCif.ToText(bytes, fileName, options))
            {
                Warning = "BinaryCIF is written as mmCIF text",
                LineInFile = _ => null,
            };
        }

        var plain = new StructureText(fileName, Latin1Text.WithLineFeeds(bytes));
        if (plain.Text.IndexOf('\0') is >= 0 and int nul)
        {
            int line = plain.Text.AsSpan(0, nul).Count('\n') + 1;
            throw new InputException(fileName, line, "the text has NUL bytes; the file is damaged, or was not written to its end");
        }

        return CifDocument.IsCif(plain.Text) ? plain
            : Pdbqt.Recognises(plain.Text) ? new StructureText(fileName, Pdbqt.ToPdb(plain.Text, fileName)) { Warning = Uncharged("PDBQT") }
            : Pqr.Recognises(plain.Text, fileName)
                ? new StructureText(fileName, Pqr.ToPdb(plain.Text, fileName)) { Warning = Uncharged("PQR") }
            : plain;
    }

    /// <summary>Reads the first model.</summary>
    /// <exception cref="InputException">The content is at fault.</exception>
    public StructureFile Parse(string? altLoc) => Located(() =>
    {
        StructureFile file = StructureFile.Parse(Text, FileName, altLoc);
        file.Warnings.AddRange(Warning is null ? [] : [Warning]);
        return file;
    });

    /// <summary>Runs a reader of this text, and gives its fault the line of the file.</summary>
    public T Located<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException fault) when (fault.Line is { } line && LineInFile(line) != line)
        {
            throw new InputException(FileName, LineInFile(line), fault.Cause);
        }
    }

    private static string Uncharged(string format) =>
        $"{format} is written as PDB, without charges, since new atoms would have none; assign them again from the packed file";
}
