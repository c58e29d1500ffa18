using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <param name="Header">Without its <c>&gt;</c>; null for a bare sequence.</param>
/// <param name="Line">Where it starts.</param>
/// <param name="Letters">Letters in their own case, <c>-</c> for a gap and <c>/</c> between chains.</param>
internal sealed record FastaRecord(string? Header, int Line, string Letters)
{
    public FastaHeader Says { get; } = FastaHeader.Parse(Header ?? "");

    /// <summary>One letter or gap for each column.</summary>
    public string Row { get; } = Letters.Replace("/", "");

    public string Ungapped { get; } = Letters.Replace("-", "").Replace("/", "").ToUpperInvariant();

    public override string ToString() => Header is null ? "the sequence" : $"the record {StructureFile.Quote(Header)}";
}

/// <summary>Reads FASTA, aligned or not. Blanks, position numbers, a closing <c>*</c> and comment lines are ignored.</summary>
internal static class Fasta
{
    /// <exception cref="InputException">The content is at fault.</exception>
    public static List<FastaRecord> Read(SequenceFile file)
    {
        using var raw = new MemoryStream(file.Content);
        var records = new List<FastaRecord>();
        var letters = new StringBuilder();
        string? header = null;
        int start = 1;
        int number = 0;
        void Close()
        {
            var record = new FastaRecord(header, start, letters.ToString().Trim('/'));
            if (record.Letters.Length > 0)
            {
                records.Add(record);
            }
            else if (header is not null)
            {
                throw new InputException(file.FileName, start, $"{record} has no sequence");
            }

            letters.Clear();
        }

        string text = StructureFile.Decode(StructureFile.ReadText(raw, file.FileName, new ReadOptions()));
        foreach (string line in text.Replace("\uFEFF", "").Split('\n', StringSplitOptions.TrimEntries))
        {
            number++;
            if (line.StartsWith('>'))
            {
                Close();
                header = line[1..].Trim();
                start = number;
            }
            else if (line is not [';' or '#', ..])
            {
                AppendLetters(line.TrimEnd('*'), letters, file.FileName, number);
            }
        }

        Close();
        if (records is [{ Header: null }, _, ..])
        {
            throw new InputException(file.FileName, 1, "text stands before the first record; a record starts with a line such as '>A'");
        }

        return records.Count > 0 ? records : throw new InputException(file.FileName, null, "the file holds no sequence");
    }

    private static void AppendLetters(string line, StringBuilder letters, string fileName, int number)
    {
        foreach (char c in line.Where(c => !char.IsWhiteSpace(c) && !char.IsAsciiDigit(c)))
        {
            letters.Append(c switch
            {
                '-' or '.' => '-',
                '/' or ':' => '/',
                _ when char.IsAsciiLetter(c) => c,
                _ => throw new InputException(fileName, number, $"{StructureFile.Quote([c])} is neither an amino acid's letter nor a gap"),
            });
        }
    }
}
