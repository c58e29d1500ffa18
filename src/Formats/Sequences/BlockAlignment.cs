using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Sequences;

/// <summary>Reads Clustal and Stockholm: after a first line, blocks in which each line has a row's name and some of its columns.</summary>
internal static class BlockAlignment
{
    private const string StockholmEnd = "//";

    public static bool Recognises(string[] lines) =>
        FirstText(lines) is >= 0 and int first && (IsStockholm(lines[first]) || IsClustal(lines[first]));

    /// <exception cref="InputException">The content is at fault.</exception>
    public static List<FastaRecord> Read(string[] lines, string fileName)
    {
        int first = FirstText(lines);
        int end = IsStockholm(lines[first]) ? EndOfStockholm(lines, fileName) : lines.Length;
        var rows = new List<(string Name, int Line, StringBuilder Letters)>();
        bool isFirstBlock = true;
        int next = 0;
        for (int index = first + 1; index < end; index++)
        {
            // Markup starts with '#'. Clustal marks conserved columns under each block.
            string line = lines[index].Trim();
            if (line.StartsWith('#') || line.All(c => c is '*' or ':' or '.' || char.IsWhiteSpace(c)))
            {
                continue;
            }

            (string name, string letters) = SplitRow(line, fileName, index + 1);
            if (rows.Count > 0 && name == rows[0].Name && next == rows.Count)
            {
                isFirstBlock = false;
                next = 0;
            }

            if (isFirstBlock)
            {
                rows.Add((name, index + 1, new StringBuilder()));
            }
            else if (name != rows[next % rows.Count].Name)
            {
                string expected = Latin1Text.Quote(rows[next % rows.Count].Name);
                throw new InputException(fileName, index + 1, $"expected the row {expected}, found {Latin1Text.Quote(name)}");
            }

            StringBuilder row = rows[next++].Letters.Append(letters);
            if (row.Length != rows[0].Letters.Length)
            {
                throw new InputException(
                    fileName, index + 1, $"this row ends at column {row.Length}, and the first at {rows[0].Letters.Length}");
            }
        }

        if (rows.Count == 0 || next < rows.Count)
        {
            throw new InputException(fileName, end, "rows of the alignment are missing; is the file cut short?");
        }

        // In "1abc_A/3-99", the range is no part of the name.
        return rows.ConvertAll(row => new FastaRecord(row.Name.Replace('/', ' '), row.Line, row.Letters.ToString()));
    }

    private static int FirstText(string[] lines) => Array.FindIndex(lines, line => !string.IsNullOrWhiteSpace(line));

    private static bool IsStockholm(string line) =>
        line.TrimStart() is ['#', .. string rest] && rest.TrimStart().StartsWith("STOCKHOLM", StringComparison.OrdinalIgnoreCase);

    // MUSCLE, Kalign and others put their own name first.
    private static bool IsClustal(string line) => line.TrimStart() is [not ('>' or ';' or '#'), ..] text
        && (text.StartsWith("CLUSTAL", StringComparison.OrdinalIgnoreCase)
            || text.Contains("sequence alignment", StringComparison.OrdinalIgnoreCase)
            || text.Contains("alignment in Clustal", StringComparison.OrdinalIgnoreCase));

    private static int EndOfStockholm(string[] lines, string fileName)
    {
        int end = Array.FindIndex(lines, line => line.Trim() == StockholmEnd);
        if (end < 0)
        {
            throw new InputException(fileName, lines.Length, $"the alignment does not end with '{StockholmEnd}'; is the file cut short?");
        }

        int further = Array.FindIndex(lines, end + 1, line => !string.IsNullOrWhiteSpace(line));
        return further < 0 ? end : throw new InputException(fileName, further + 1, "text follows the alignment; give a file with only one");
    }

    private static (string Name, string Letters) SplitRow(string line, string fileName, int number)
    {
        string[] words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        bool endsInCount = words is [_, _, string count] && count.All(char.IsAsciiDigit);
        if (words.Length != 2 && !endsInCount)
        {
            throw new InputException(fileName, number, $"expected a name and a row of letters, found {Latin1Text.Quote(line)}");
        }

        string letters = words[1].Replace('.', '-').Replace('~', '-');
        return letters.FirstOrDefault(c => c != '-' && !char.IsAsciiLetter(c), '-') is not '-' and char stray
            ? throw new InputException(fileName, number, Fasta.NoLetter(stray))
            : (words[0], letters);
    }
}
