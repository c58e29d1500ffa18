using System.Globalization;
using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Files;

/// <summary>The models of an mmCIF file, by <c>pdbx_PDB_model_num</c>. The rows of one need not be adjacent.</summary>
internal sealed class MmcifModels : ModelSet
{
    private readonly string _fileName;
    private readonly OrderedDictionary<string, List<Range>> _rows = [];
    private readonly int _rowsStart;
    private readonly int _rowsEnd;

    /// <exception cref="Formats.Inputs.InputException">The content is at fault.</exception>
    public MmcifModels(StructureText whole)
        : base(whole)
    {
        _fileName = whole.FileName;
        if (AtomSite(Text) is not { IsLoop: true, RowCount: > 0 } atoms)
        {
            return;
        }

        // A row takes the white space after it along, so that it keeps its line.
        int column = new AtomSiteColumns(atoms).Model;
        _rowsStart = atoms.Token(0, 0).Start;
        _rowsEnd = Text.IndexOf('\n', atoms.End) is >= 0 and int lineEnd && Text.AsSpan(atoms.End..lineEnd).IsWhiteSpace()
            ? lineEnd + 1
            : atoms.End;
        for (int row = 0, first = 0; row < atoms.RowCount; row++)
        {
            bool isLast = row + 1 == atoms.RowCount;
            if (isLast || !atoms.Value(row + 1, column).SequenceEqual(atoms.Value(row, column)))
            {
                string number = atoms.Value(row, column).ToString();
                _rows.TryAdd(number, []);
                _rows[number].Add(atoms.Token(first, 0).Start..(isLast ? _rowsEnd : atoms.Token(row + 1, 0).Start));
                first = row + 1;
            }
        }
    }

    protected override IReadOnlyList<string> NumbersAsWritten => _rows.Keys;

    /// <summary>Atom ids count on from model to model, so those that other tables give for the first stay true.</summary>
    public override void Join(TextWriter writer, IReadOnlyList<int> indices, IEnumerable<string> packed)
    {
        string? rest = null;
        int id = 0;
        foreach (string text in packed)
        {
            CifTable atoms = AtomSite(text)!;
            int idColumn = new AtomSiteColumns(atoms).Id;
            int copied = rest is null ? 0 : atoms.Token(0, 0).Start;
            writer.Write(rest is null ? "" : "\n");
            for (int row = 0; row < atoms.RowCount && idColumn >= 0; row++)
            {
                CifToken old = atoms.Token(row, idColumn);
                writer.Write(text.AsSpan(copied..old.Start));
                writer.Write((++id).ToString(CultureInfo.InvariantCulture));
                copied = old.End;
            }

            writer.Write(text.AsSpan(copied..atoms.End));
            rest ??= text[atoms.End..];
        }

        writer.Write(rest);
    }

    protected override List<Range> PiecesOf(int index) => [0.._rowsStart, .. _rows.GetAt(index).Value, _rowsEnd..];

    private CifTable? AtomSite(string text) => new CifDocument(text, _fileName).Tables.Find(table => table.Category == "atom_site");
}
