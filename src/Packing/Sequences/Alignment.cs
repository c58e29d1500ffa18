using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Sequences;

namespace SidechainLR.Packing.Sequences;

/// <summary>Two or more aligned rows, of which one is the target and at least one a template.</summary>
internal sealed class Alignment : INewSequence
{
    private readonly bool _isA3m;

    /// <exception cref="InputException">The rows differ in length.</exception>
    public Alignment(string fileName, List<FastaRecord> rows)
    {
        FileName = fileName;
        Rows = rows;
        _isA3m = IsA3m(rows);
        if (!_isA3m && rows.Find(row => row.Row.Length != rows[0].Row.Length) is { } odd)
        {
            throw new InputException(
                fileName, odd.Line,
                $"{odd} has {odd.Row.Length} columns and {rows[0]} has {rows[0].Row.Length}; an alignment needs one length");
        }
    }

    public string FileName { get; }

    public List<FastaRecord> Rows { get; }

    public static bool HaveOneLength(List<FastaRecord> rows) => rows.TrueForAll(row => row.Row.Length == rows[0].Row.Length);

    /// <summary>In a3m, lower case is an insertion, for which the other rows have no column.</summary>
    public static bool IsA3m(List<FastaRecord> rows)
    {
        static int Columns(FastaRecord row) => row.Row.Length - row.Row.Count(char.IsAsciiLetterLower);

        int columns = Columns(rows[0]);
        return columns > 0 && !HaveOneLength(rows) && rows.TrueForAll(row => Columns(row) == columns);
    }

    public Threading Thread(IReadOnlyList<PlannedResidue> residues) => new AlignmentMatching(this, Chain.Split(residues)).Thread();

    /// <summary>Two of the rows, column for column.</summary>
    public (string Template, string Target) Pair(FastaRecord template, FastaRecord target)
    {
        if (!_isA3m)
        {
            return (template.Row, target.Row);
        }

        var upper = new StringBuilder();
        var lower = new StringBuilder();
        for (int i = 0, j = 0; i < template.Row.Length || j < target.Row.Length;)
        {
            bool templateInserts = i < template.Row.Length && char.IsAsciiLetterLower(template.Row[i]);
            bool targetInserts = !templateInserts && char.IsAsciiLetterLower(target.Row[j]);
            upper.Append(targetInserts ? '-' : template.Row[i++]);
            lower.Append(templateInserts ? '-' : target.Row[j++]);
        }

        return (upper.ToString(), lower.ToString());
    }
}
