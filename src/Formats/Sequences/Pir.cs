using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Sequences;

/// <summary>
/// Reads PIR as MODELLER writes it: a line <c>&gt;P1;code</c>, a line of description, and letters up to a <c>*</c>.
/// <c>/</c> is a chain break. <c>.</c>, and lower case among capitals, stand for ligands, waters and modified residues.
/// </summary>
internal static class Pir
{
    private const int MarkLength = 4;

    public static bool Recognises(string[] lines) =>
        Array.Find(lines, line => line.TrimStart().StartsWith('>')) is { } first && IsStart(first);

    /// <exception cref="InputException">The content is at fault.</exception>
    public static List<FastaRecord> Read(string[] lines, string fileName)
    {
        var entries = new List<FastaRecord>();
        for (int index = 0; index < lines.Length; index++)
        {
            if (IsStart(lines[index]))
            {
                entries.Add(ReadEntry(lines, ref index, fileName));
            }
            else if (!IsBlankOrComment(lines[index]))
            {
                throw new InputException(
                    fileName, index + 1, $"expected an entry such as '>P1;name', found {Latin1Text.Quote(lines[index])}");
            }
        }

        // A break takes a column, which the other rows fill with a break or a gap. Some programs give it none.
        bool breaksTakeColumns = entries.Count > 1 && entries.TrueForAll(entry => entry.Letters.Length == entries[0].Letters.Length);
        return breaksTakeColumns ? entries.ConvertAll(entry => entry.WithLetters(entry.Letters.Replace('/', '-'))) : entries;
    }

    private static bool IsStart(string line) => line.TrimStart() is ['>', 'P' or 'F' or 'p' or 'f', '1', ';', ..];

    private static bool IsBlankOrComment(string line) => line.Trim() is [] or ['C' or 'R' or 'c' or 'r', ';', ..] or ['#', ..];

    /// <summary>Leaves <paramref name="index"/> at the entry's last line.</summary>
    private static FastaRecord ReadEntry(string[] lines, ref int index, string fileName)
    {
        int start = index + 1;
        string code = lines[index].Trim()[MarkLength..].Trim();
        index++;

        // The description may be empty or any text. MODELLER's own is also found after blank lines.
        int firstText = Array.FindIndex(lines, index, line => !IsBlankOrComment(line));
        PirDescription? description = firstText < 0 ? null : PirDescription.Parse(lines[firstText]);
        index = description is null ? index : firstText;

        var letters = new StringBuilder();
        while (++index < lines.Length && !IsStart(lines[index]))
        {
            string line = IsBlankOrComment(lines[index]) ? "" : lines[index].Trim();
            foreach (char c in line.TrimEnd('*').Where(c => !char.IsWhiteSpace(c)))
            {
                bool isKnown = char.IsAsciiLetter(c) || c is '-' or '/' or FastaRecord.Block;
                letters.Append(isKnown ? c : throw new InputException(fileName, index + 1, Fasta.NoLetter(c)));
            }

            if (line.EndsWith('*'))
            {
                return letters.Length > 0
                    ? new FastaRecord(code, start, WithBlocks(letters.ToString())) { Description = description }
                    : throw new InputException(
                        fileName, start, $"the entry {Latin1Text.Quote(code)} has no sequence after its line of description");
            }
        }

        throw new InputException(fileName, start, $"the entry {Latin1Text.Quote(code)} does not end with '*'; is the file cut short?");
    }

    // 'c' is a bridged cysteine.
    private static string WithBlocks(string letters) => letters.Any(char.IsAsciiLetterUpper)
        ? string.Concat(letters.Select(c => c == 'c' ? 'C' : char.IsAsciiLetterLower(c) ? FastaRecord.Block : c))
        : letters.ToUpperInvariant();
}
