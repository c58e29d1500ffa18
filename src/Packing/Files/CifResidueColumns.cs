using System.Globalization;
using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Files;

/// <summary>
/// The columns in which an mmCIF table names one residue. They come in families, such as <c>beg_auth_seq_id</c>,
/// <c>beg_label_comp_id</c> and <c>pdbx_beg_PDB_ins_code</c>, and a file may give the author's ids, the labels, or both.
/// </summary>
internal sealed class CifResidueColumns
{
    private static readonly string[] NumberItems = ["auth_seq_id", "label_seq_id"];

    private readonly CifTable _table;
    private readonly string _prefix;
    private readonly string _suffix;
    private readonly int _authorChain;
    private readonly int _authorNumber;
    private readonly int _insertionCode;
    private readonly int _labelAtom;
    private readonly int _authorAtom;

    /// <summary>The family whose items are named prefix + item + suffix, with or without a leading <c>pdbx_</c>.</summary>
    public CifResidueColumns(CifTable table, string prefix, string suffix = "")
    {
        _table = table;
        _prefix = prefix;
        _suffix = suffix;
        _authorChain = Column("auth_asym_id");
        _authorNumber = Column("auth_seq_id");
        _insertionCode = Math.Max(Column("PDB_ins_code"), Column("auth_ins_code"));
        LabelChain = Column("label_asym_id");
        LabelNumber = Column("label_seq_id");
        _labelAtom = Column("label_atom_id");
        _authorAtom = Column("auth_atom_id");
        LabelEntity = Column("label_entity_id");
        LabelName = Column("label_comp_id");
        AuthorName = Column("auth_comp_id");
    }

    public int LabelChain { get; }

    public int LabelNumber { get; }

    public int LabelEntity { get; }

    public int LabelName { get; }

    public int AuthorName { get; }

    public static List<CifResidueColumns> All(CifTable table)
    {
        IEnumerable<(string Prefix, string Suffix)> families =
            from column in table.Columns
            from item in NumberItems
            let name = column.StartsWith("pdbx_", StringComparison.OrdinalIgnoreCase) ? column["pdbx_".Length..] : column
            let at = name.IndexOf(item, StringComparison.OrdinalIgnoreCase)
            where at >= 0
            select (name[..at], name[(at + item.Length)..]);
        return [.. families.Distinct().Select(family => new CifResidueColumns(table, family.Prefix, family.Suffix))];
    }

    /// <summary>−1 if the family lacks the item.</summary>
    public int Column(string item) => Math.Max(_table.Column(_prefix + item + _suffix), _table.Column($"pdbx_{_prefix}{item}{_suffix}"));

    /// <summary>The residue that a row names; null if it names none, or only by labels that no atom has.</summary>
    public ResidueId? Id(int row, MmcifFile file)
    {
        bool hasNumber = int.TryParse(_table.Value(row, _authorNumber), NumberStyles.Integer, CultureInfo.InvariantCulture, out int number);
        string chain = _table.Value(row, _authorChain).ToString();
        ResidueId? labelled = file.ByLabel(_table.Value(row, LabelChain).ToString(), _table.Value(row, LabelNumber).ToString())?.Id;

        // Labels tell the residues of a polymer apart even where the table has no insertion codes. The others have no label number.
        return labelled is { } id && (!hasNumber || (id.Number == number && !_table.Value(row, LabelNumber).IsEmpty)) ? id
            : hasNumber ? new ResidueId(chain == "" ? labelled?.Chain ?? "" : chain, number, _table.Value(row, _insertionCode).ToString())
            : null;
    }

    public NamedAtom? Atom(int row, MmcifFile file) => Id(row, file) is { } id
        ? new NamedAtom(id, Upper(row, LabelName, AuthorName), Upper(row, _labelAtom, _authorAtom))
        : null;

    private string Upper(int row, int column, int fallback) => _table.Value(row, column, fallback).ToString().ToUpperInvariant();
}
