using SidechainLR.Formats.Cif;

namespace SidechainLR.Packing.Files;

/// <summary>The edited and the new tables of the data block that is packed.</summary>
internal sealed class CifEdits(MmcifFile file)
{
    private readonly Dictionary<CifTable, CifRows> _edited = [];
    private readonly List<(CifTable? After, CifRows Rows)> _added = [];

    public MmcifFile File => file;

    /// <summary>The block's tables, other than those with a row for each atom.</summary>
    public IEnumerable<CifTable> Tables => file.Document.Tables
        .Where(table => table.Block == file.AtomSite.Block && table.Category is not ("atom_site" or "atom_site_anisotrop"));

    /// <summary>Null if the block has no such table.</summary>
    public CifRows? this[string category] => file.Table(category) is { } table ? Edit(table) : null;

    /// <summary>Its rows start out in the order of the input's.</summary>
    public CifRows Edit(CifTable table) => _edited.TryGetValue(table, out CifRows? rows) ? rows : _edited[table] = new CifRows(table);

    /// <summary>The block's table, or else a new one. OpenStructure wants that after the table which it refers to.</summary>
    public CifRows Ensure(string category, string after, params string[] columns)
    {
        CifRows? rows = this[category] ?? _added.Find(added => added.Rows.Category == category).Rows;
        if (rows is null)
        {
            rows = new CifRows(category, columns);
            _added.Add((file.Table(after), rows));
        }

        return rows;
    }

    /// <summary>The new tables that follow one of the input; for null, those that have none to follow, and go before the atoms.</summary>
    public IEnumerable<CifRows> AddedAfter(CifTable? table) =>
        _added.Where(added => added.After == table && added.Rows.Rows.Count > 0).Select(added => added.Rows);

    /// <summary>Null if the input's text still stands.</summary>
    public CifRows? Replacement(CifTable table) => _edited.GetValueOrDefault(table) is { IsChanged: true } rows ? rows : null;
}
