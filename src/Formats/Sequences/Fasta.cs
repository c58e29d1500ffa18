using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Text;

namespace SidechainLR.Formats.Sequences;

/// <summary>Reads FASTA, aligned or not, and a3m. Blanks, position numbers, a closing <c>*</c> and comment lines are ignored.</summary>
internal sealed class Fasta(string fileName)
{
    private readonly List<FastaRecord> _records = [];
    private readonly StringBuilder _letters = new();
    private string? _header;
    private int _start = 1;
    private InputException? _fault;

    /// <summary>A fault within a record is left in <see cref="FastaRecord.Fault"/>.</summary>
    /// <exception cref="InputException">The file as a whole is at fault.</exception>
    public List<FastaRecord> Read(string[] lines)
    {
        for (int index = 0; index < lines.Length; index++)
        {
            ReadLine(lines[index].Trim(), index + 1);
        }

        Close();
        if (_records is [{ Header: null } stray, _, ..])
        {
            throw stray.Fault
                ?? new InputException(fileName, 1, "text stands before the first record; a record starts with a line such as '>A'");
        }

        return _records.Count > 0 ? _records : throw new InputException(fileName, null, "the file holds no sequence");
    }

    public static string NoLetter(char found) => $"{Latin1Text.Quote([found])} is neither an amino acid's letter nor a gap";

    // HH-suite puts these among the sequences of an a3m file.
    private static bool IsAnnotation(string? header) =>
        header?.Split(' ')[0] is "ss_pred" or "ss_conf" or "ss_dssp" or "sa_dssp" or "Consensus";

    private void ReadLine(string line, int number)
    {
        if (line is [';' or '#', ..])
        {
            return;
        }

        // LigandMPNN does not end its last line, so 'cat' joins it to the next file's first header.
        int mark = line.IndexOf('>');
        bool hasHeader = mark == 0 || (mark > 0 && MpnnHeader.Parse(line[(mark + 1)..]) is not null);
        AppendLetters((hasHeader ? line[..mark] : line).TrimEnd('*'), number);
        if (hasHeader)
        {
            Close();
            _header = line[(mark + 1)..].Trim();
            _start = number;
        }
    }

    private void AppendLetters(string line, int number)
    {
        foreach (char c in line)
        {
            if (char.IsAsciiLetter(c) || c is '-' or '.' or '/' or ':')
            {
                _letters.Append(c switch { '.' => '-', ':' => '/', _ => c });
            }
            else if (!char.IsWhiteSpace(c) && !char.IsAsciiDigit(c))
            {
                _fault ??= new InputException(fileName, number, NoLetter(c));
            }
        }
    }

    private void Close()
    {
        string letters = _letters.ToString().Trim('/');
        if (letters.Length == 0 && _header is not null)
        {
            _fault ??= new InputException(fileName, _start, $"the record {Latin1Text.Quote(_header)} has no sequence");
        }

        if ((letters.Length > 0 || _fault is not null) && !IsAnnotation(_header))
        {
            _records.Add(new FastaRecord(_header, _start, letters) { Fault = _fault });
        }

        _letters.Clear();
        _fault = null;
    }
}
