namespace SidechainLR.Packing.Files;

/// <summary>Finds the ATOM and HETATM records in the text of a format that descends from PDB.</summary>
internal static class AtomLines
{
    public static bool IsAtom(ReadOnlySpan<char> line) => PdbFile.RecordName(line) is "ATOM" or "HETATM";

    /// <summary>The first of them, without trailing blanks.</summary>
    public static List<string> First(string text, int count)
    {
        var lines = new List<string>();
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            if (IsAtom(text.AsSpan(range)))
            {
                lines.Add(text[range].TrimEnd());
            }

            if (lines.Count == count)
            {
                break;
            }
        }

        return lines;
    }

    /// <summary>The text with each line replaced by one other. The function also gets the line's number.</summary>
    public static string Rewrite(string text, Func<string, int, string> rewrite) =>
        string.Join('\n', text.Split('\n').Select((line, index) => rewrite(line, index + 1)));
}
