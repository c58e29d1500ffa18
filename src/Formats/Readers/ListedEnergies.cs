using System.Runtime.InteropServices;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Readers;

/// <summary>One line of a list of energies, between two rotamers that are numbered across all positions.</summary>
internal readonly record struct ListedEnergy(int First, int Second, double Energy, long Line);

/// <summary>Pair energies that come one at a time and in any order, kept until the positions' sizes are known.</summary>
internal sealed class ListedEnergies(Draft draft)
{
    private const int LargestChunk = 1 << 15;

    private readonly List<List<ListedEnergy>> _chunks = [[]];

    public void Add(ListedEnergy entry)
    {
        if (_chunks[^1].Count == _chunks[^1].Capacity)
        {
            int capacity = Math.Clamp(4 * _chunks[^1].Capacity, 128, LargestChunk);
            draft.Hold(24L * capacity);
            _chunks.Add(new List<ListedEnergy>(capacity));
        }

        _chunks[^1].Add(entry);
    }

    /// <summary>Writes the entries into new tables, where an unlisted pair is 0.</summary>
    /// <param name="places">The position of each rotamer, and its index there.</param>
    /// <param name="allowEqualRepeats">Whether an entry may be repeated with the same value.</param>
    /// <param name="repeated">Makes the error for an earlier and a later entry on the same rotamers.</param>
    /// <returns>The first entry other than 0 within one position, if any. Such entries never count.</returns>
    public ListedEnergy? WriteTables(
        ReadOnlySpan<(int Position, int Rotamer)> places, bool allowEqualRepeats, Func<ListedEnergy, ListedEnergy, InputException> repeated)
    {
        var tables = new Dictionary<long, Memory<double>>();
        ListedEnergy? withinPosition = null;
        Scope scope = Scope.Empty;
        Span<double> table = default;
        foreach (List<ListedEnergy> chunk in _chunks)
        {
            foreach (ref readonly ListedEnergy entry in CollectionsMarshal.AsSpan(chunk))
            {
                ((int Position, int Rotamer) low, (int Position, int Rotamer) high) = (places[entry.First], places[entry.Second]);
                if (low.Position == high.Position)
                {
                    withinPosition ??= entry.Energy != 0 ? entry : null;
                    continue;
                }

                (low, high) = low.Position < high.Position ? (low, high) : (high, low);
                if (low.Position != scope.First || high.Position != scope.Second)
                {
                    scope = new Scope(low.Position, high.Position, draft.RotamerCount(low.Position), draft.RotamerCount(high.Position));
                    table = TableOf(scope, tables);
                }

                ref double cell = ref table[(low.Rotamer * scope.Columns) + high.Rotamer];
                cell = double.IsNaN(cell) || (allowEqualRepeats && cell == entry.Energy)
                    ? entry.Energy
                    : throw repeated(FirstLike(entry), entry);
            }
        }

        foreach (Memory<double> filled in tables.Values)
        {
            Unlisted.Replace(filled.Span, 0);
        }

        return withinPosition;
    }

    private Span<double> TableOf(Scope scope, Dictionary<long, Memory<double>> tables)
    {
        long key = ((long)scope.First * draft.PositionCount) + scope.Second;
        if (!tables.TryGetValue(key, out Memory<double> table))
        {
            tables[key] = table = draft.AddTable(scope);
            table.Span.Fill(double.NaN);
        }

        return table.Span;
    }

    private ListedEnergy FirstLike(ListedEnergy later) => _chunks.SelectMany(chunk => chunk).First(
        entry => (entry.First, entry.Second) == (later.First, later.Second) || (entry.First, entry.Second) == (later.Second, later.First));
}
