using Microsoft.Data.Sqlite;

namespace SidechainLR.Store.Queries;

/// <summary>What a store holds of the side chains of a structure's ranks. A later rank has only what differs from rank 0.</summary>
/// <param name="Atoms">Each rank's atoms; none in an answer of format 1.</param>
/// <param name="Residues">The residues of the ranks whose models were built, by rank.</param>
/// <param name="Choices">The rotamers, by rank.</param>
internal sealed record StoredModels(
    IReadOnlyDictionary<int, byte[]> Atoms, ILookup<int, ResidueRow> Residues, ILookup<int, ChoiceRow> Choices)
{
    /// <summary>Reads the first <paramref name="ranks"/> of an answer.</summary>
    public static StoredModels Read(SqliteConnection connection, long answerId, int ranks)
    {
        using var statements = new StoreStatements(connection, connection.DataSource);
        IEnumerable<Statement> Rows(string select, int upTo) =>
            statements[$"{select} WHERE answer_id = ?1 AND rank < ?2 ORDER BY 1, 2"].With(answerId, (long)upTo).Rows();

        var atoms = Rows("SELECT rank, side_chains FROM model", ranks).ToDictionary(row => (int)row.Number(0), row => row.Bytes(1));

        // Atoms make the angles of later ranks needless.
        int described = atoms.Count > 0 ? 1 : ranks;
        const string ResidueColumns = "rank, position, chain, number, insertion_code, amino_acid, chi1, chi2, chi3, chi4";
        IEnumerable<ResidueRow> residues = Rows($"SELECT {ResidueColumns} FROM residue", described).Select(row => new ResidueRow(
            (int)row.Number(0), (int)row.Number(1), row.Text(2)!, (int)row.Number(3), row.Text(4)!, row.Text(5)!,
            row.Real(6), row.Real(7), row.Real(8), row.Real(9)));
        IEnumerable<ChoiceRow> choices = Rows("SELECT rank, position, position_name, rotamer, rotamer_name FROM choice", described)
            .Select(row => new ChoiceRow((int)row.Number(0), (int)row.Number(1), row.Text(2)!, (int)row.Number(3), row.Text(4)!));
        return new StoredModels(atoms, residues.ToLookup(row => row.Rank), choices.ToLookup(row => row.Rank));
    }
}
