using System.Globalization;
using SidechainLR.Formats.Cif;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>A protein chain of an mmCIF file, by its <c>label_asym_id</c>, as it is written.</summary>
internal sealed class PolymerChain(string label, string author, string oldEntity)
{
    public string Label => label;

    public string Author => author;

    public string OldEntity { get; } = oldEntity;

    public string Entity { get; set; } = oldEntity;

    /// <summary>The residues that the entity's tables misname, by their old <c>label_seq_id</c>.</summary>
    public SortedDictionary<int, OutputResidue> Changes { get; } = [];

    /// <summary>The old numbers of the residues that are left out, in order.</summary>
    public List<int> Dropped { get; } = [];

    /// <summary>Equal for two chains of an entity that still have one sequence.</summary>
    public string Signature =>
        string.Join(' ', Changes.Select(change => $"{change.Key}{(change.Value.IsDropped ? "-" : change.Value.Name)}"));

    /// <summary>An entity's numbers have no gaps, so those after a dropped residue move up. Its own becomes that of the next.</summary>
    public int NewNumber(int old) => old - (Dropped.BinarySearch(old) is int at && at < 0 ? ~at : at);

    /// <inheritdoc cref="NewNumber(int)"/>
    public string NewNumber(string old) =>
        int.TryParse(old, CultureInfo.InvariantCulture, out int number) ? CifRows.Number(NewNumber(number)) : old;

    public bool IsDropped(int old) => Dropped.BinarySearch(old) >= 0;
}

/// <summary>The protein chains of an mmCIF file. Chains of one entity whose sequences come to differ get entities of their own.</summary>
internal sealed class MmcifPolymers
{
    private readonly Dictionary<string, PolymerChain> _chains = [];

    public MmcifPolymers(MmcifFile file, OutputResidue[] model)
    {
        HashSet<(string, string)> ambiguous = TwiceListed(file.Table("entity_poly_seq"));
        static bool IsAltered(OutputResidue residue) => residue.IsPeptide && (residue.NewName is not null || residue.IsDropped);
        if (ambiguous.Count == 0 && !Array.Exists(model, IsAltered))
        {
            return;
        }

        foreach (OutputResidue residue in model.Where(residue => residue.IsPeptide))
        {
            (string label, string number) = file.LabelOf(residue.Source);
            if (!_chains.TryGetValue(label, out PolymerChain? chain))
            {
                _chains[label] = chain = new PolymerChain(label, residue.Source.Id.Chain, EntityOf(file, residue.Source, label));
            }

            bool differs = IsAltered(residue) || ambiguous.Contains((chain.OldEntity, number));
            if (differs && int.TryParse(number, CultureInfo.InvariantCulture, out int place))
            {
                chain.Changes[place] = residue;
            }
        }

        foreach (PolymerChain chain in _chains.Values)
        {
            chain.Dropped.AddRange(chain.Changes.Where(change => change.Value.IsDropped).Select(change => change.Key));
        }

        SplitEntities(file);
    }

    /// <summary>For each entity that is new or has a new sequence, its chains.</summary>
    public List<PolymerChain[]> ChangedEntities { get; } = [];

    /// <summary>Null unless the chain's sequence changed.</summary>
    public PolymerChain? this[string label] => _chains.GetValueOrDefault(label) is { Changes.Count: > 0 } chain ? chain : null;

    public PolymerChain[] ChainsOf(string entity) => [.. _chains.Values.Where(chain => chain.Entity == entity)];

    /// <summary>The sequence of an entity in the input, by number. Of two amino acids at one number it has the first.</summary>
    public static SortedDictionary<int, string> OldSequence(MmcifFile file, string entity)
    {
        var names = new SortedDictionary<int, string>();
        foreach ((CifTable table, int row) in RowsOf(file.Table("entity_poly_seq"), entity))
        {
            if (int.TryParse(table.Value(row, table.Column("num")), CultureInfo.InvariantCulture, out int number))
            {
                names.TryAdd(number, table.Value(row, table.Column("mon_id")).ToString());
            }
        }

        foreach ((CifTable table, int row) in RowsOf(names.Count == 0 ? file.Table("entity_poly") : null, entity))
        {
            // Residues without a letter stand in brackets, as in AG(MSE)K.
            int exact = table.Column("pdbx_seq_one_letter_code");
            string code = table.Value(row, exact, table.Column("pdbx_seq_one_letter_code_can")).ToString();
            foreach ((int index, string piece) in string.Concat(code.Where(c => c > ' ')).Split('(', ')').Index())
            {
                IEnumerable<string> residues =
                    index % 2 == 1 ? [piece] : piece.Select(letter => AminoAcid.WithLetter(letter)?.Name ?? "UNK");
                foreach (string name in residues)
                {
                    names[names.Count + 1] = name;
                }
            }
        }

        return names;
    }

    // A file of one entity may leave its id out.
    private static IEnumerable<(CifTable Table, int Row)> RowsOf(CifTable? table, string entity)
    {
        int column = table?.Column("entity_id") ?? -1;
        return Enumerable.Range(0, table?.RowCount ?? 0)
            .Where(row => column < 0 || table!.Value(row, column).SequenceEqual(entity))
            .Select(row => (table!, row));
    }

    private static string EntityOf(MmcifFile file, Residue residue, string label)
    {
        string own = file.ValueOf(residue, file.Columns.Entity);
        if (own != "" || file.Table("struct_asym") is not { } asym)
        {
            return own;
        }

        int row = Enumerable.Range(0, asym.RowCount).FirstOrDefault(row => asym.Value(row, asym.Column("id")).SequenceEqual(label), -1);
        return row < 0 ? "" : asym.Value(row, asym.Column("entity_id")).ToString();
    }

    /// <summary>The entities and numbers that have two amino acids, of which only one is written.</summary>
    private static HashSet<(string, string)> TwiceListed(CifTable? table)
    {
        HashSet<(string, string)> twice = [];
        int entity = table?.Column("entity_id") ?? -1;
        int number = table?.Column("num") ?? -1;
        for (int row = 1; row < table?.RowCount; row++)
        {
            if (table.Value(row, number).SequenceEqual(table.Value(row - 1, number))
                && table.Value(row, entity).SequenceEqual(table.Value(row - 1, entity)))
            {
                twice.Add((table.Value(row, entity).ToString(), table.Value(row, number).ToString()));
            }
        }

        return twice;
    }

    private void SplitEntities(MmcifFile file)
    {
        CifTable? listed = file.Table("entity");
        HashSet<string> taken =
        [
            .. file.Residues.Select(residue => file.ValueOf(residue, file.Columns.Entity)),
            .. _chains.Values.Select(chain => chain.OldEntity),
            .. Enumerable.Range(0, listed?.RowCount ?? 0).Select(row => listed!.Value(row, listed.Column("id")).ToString()),
        ];
        foreach (IGrouping<string, PolymerChain> entity in _chains.Values.GroupBy(chain => chain.OldEntity))
        {
            // The chains that did not change keep the id, or else the first ones.
            IEnumerable<IGrouping<string, PolymerChain>> alike = entity.GroupBy(chain => chain.Signature).OrderBy(same => same.Key != "");
            foreach ((int index, IGrouping<string, PolymerChain> same) in alike.Index().Where(each => each.Item.Key != ""))
            {
                string id = index == 0 || entity.Key == ""
                    ? entity.Key
                    : Enumerable.Range(1, int.MaxValue).Select(number => CifRows.Number(number)).First(taken.Add);
                ChangedEntities.Add([.. same]);
                Array.ForEach(ChangedEntities[^1], chain => chain.Entity = id);
            }
        }
    }
}
