namespace SidechainLR.Store.Merging;

/// <summary>Copies rows of one table between stores. Every column goes along, whatever the schema gains; only ids are replaced.</summary>
internal sealed class RowCopier
{
    private readonly Statement _select;
    private readonly Statement _insert;

    // For each column, its place among the replaced ones, or -1.
    private readonly int[] _replacement;

    /// <param name="from">The store to read.</param>
    /// <param name="to">The store to write, where a row replaces any with its key.</param>
    /// <param name="table">The table.</param>
    /// <param name="condition">Picks the rows.</param>
    /// <param name="idColumns">The columns that hold ids, which mean something in one store only.</param>
    public RowCopier(StoreStatements from, StoreStatements to, string table, string condition, params string[] idColumns)
    {
        _select = from[$"SELECT * FROM {table} WHERE {condition}"];
        string[] columns = _select.Columns;
        _insert = to[$"INSERT OR REPLACE INTO {table} ({string.Join(',', columns)}) VALUES ({string.Join(',', columns.Select(_ => '?'))})"];
        _replacement = [.. columns.Select(column => Array.IndexOf(idColumns, column))];
    }

    /// <param name="key">The values for the condition.</param>
    /// <param name="ids">The new values of the id columns.</param>
    public void Copy(ReadOnlySpan<object?> key, params ReadOnlySpan<long> ids)
    {
        _select.With(key);
        while (_select.Step())
        {
            _insert.With();
            for (int column = 0; column < _replacement.Length; column++)
            {
                if (_replacement[column] < 0)
                {
                    _insert.BindFrom(_select);
                }
                else
                {
                    _insert.Bind(ids[_replacement[column]]);
                }
            }

            _insert.Execute();
        }
    }
}
