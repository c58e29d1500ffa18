using System.Globalization;
using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Packing.Files;

/// <summary>Finds the signs of a file that was cut short. Those that an edited but whole file could show too give a warning.</summary>
internal static class Truncation
{
    private const string Cut = "the last atom record is incomplete; the file is cut short";

    // Tables that name residues with coordinates: the columns of chain and number, and one that is empty for the unobserved.
    private static readonly (string Category, string Chain, string Number, string Observed)[] Listings =
    [
        ("pdbx_poly_seq_scheme", "asym_id", "seq_id", "auth_seq_num"),
        ("struct_conf", "end_label_asym_id", "end_label_seq_id", "end_label_seq_id"),
        ("struct_sheet_range", "end_label_asym_id", "end_label_seq_id", "end_label_seq_id"),
        ("struct_asym", "id", "", "id"),
    ];

    /// <summary>A warning, or null.</summary>
    /// <exception cref="InputException">The last atom record ends within a number.</exception>
    public static string? Check(PdbFile file, bool endsInNewline, string fileName)
    {
        int[] lastAtoms = [.. Enumerable.Range(0, file.LineCount).Reverse()
            .Where(index => PdbFile.RecordName(file.Line(index)) is "ATOM" or "HETATM").Take(2)];
        if (lastAtoms is not [int last, int previous])
        {
            return null;
        }

        // The coordinates end at column 54, the occupancy at 60, the B-factor at 66; the element starts at 77.
        int length = file.Line(last).TrimEnd().Length;
        bool isShort = !endsInNewline && last == file.LineCount - 1 && length < Math.Min(file.Line(previous).TrimEnd().Length, 77);
        if (isShort && length is < 66 and not (54 or 60))
        {
            throw new InputException(fileName, last + 1, Cut);
        }

        bool hasHeader = Enumerable.Range(0, file.FirstAtomLine).Any(index => IsOfEntry(file.Line(index)));
        bool isClosed = Enumerable.Range(last, file.LineCount - last)
            .Any(index => PdbFile.RecordName(file.Line(index)) is "TER" or "END" or "ENDMDL" or "CONECT");
        return isShort ? "the file may be cut short: its last atom record is shorter than the one before"
            : hasHeader && !isClosed ? "the file may be cut short: it has a header, but no TER or END follows its last atom"
            : null;
    }

    /// <summary>A warning, or null.</summary>
    /// <exception cref="InputException">The last row ends within a number.</exception>
    public static string? Check(MmcifFile file)
    {
        CifTable atoms = file.AtomSite;
        int last = file.AtomSite.RowCount - 1;
        if (last < 1 || file.Document.Tables[^1] != atoms || !file.Text.AsSpan(atoms.End).IsWhiteSpace())
        {
            return null;
        }

        int column = atoms.Columns.Count - 1;
        if (atoms.End == file.Text.Length
            && Enumerable.Range(0, last).All(row => Decimals(atoms.Raw(row, column)) > Decimals(atoms.Raw(last, column))))
        {
            throw file.Document.Fault(atoms.End, Cut);
        }

        var reached = new Dictionary<string, int>();
        for (int row = 0; row <= last; row++)
        {
            string chain = atoms.Value(row, file.Columns.LabelChain).ToString();
            reached[chain] = Math.Max(reached.GetValueOrDefault(chain), Number(atoms.Value(row, file.Columns.LabelNumber)) ?? int.MaxValue);
        }

        foreach ((string category, string chain, string number, string observed) in Listings)
        {
            CifTable? table = file.Table(category);
            for (int row = 0; row < table?.RowCount; row++)
            {
                string id = table.Value(row, table.Column(chain)).ToString();
                if (id != "" && !table.Value(row, table.Column(observed)).IsEmpty
                    && (Number(table.Value(row, table.Column(number))) ?? 0) > reached.GetValueOrDefault(id, -1))
                {
                    return $"the file may be cut short: its atoms end at {file.Residues[^1]}, but _{category} lists residues beyond them";
                }
            }
        }

        return null;
    }

    // An archive's entry ends in END. ESMFold writes none, and its HEADER has a date but no classification (columns 11 to 50).
    private static bool IsOfEntry(ReadOnlySpan<char> line) =>
        PdbFile.RecordName(line) is "SEQRES" || (PdbFile.RecordName(line) is "HEADER" && !PdbFile.Field(line, 10, 40).IsWhiteSpace());

    private static int Decimals(ReadOnlySpan<char> value) => value.IndexOf('.') is > 0 and int point ? value.Length - point : 0;

    private static int? Number(ReadOnlySpan<char> text) => int.TryParse(text, CultureInfo.InvariantCulture, out int number) ? number : null;
}
