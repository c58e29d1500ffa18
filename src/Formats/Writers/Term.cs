using SidechainLR.Formats.Readers;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Formats.Writers;

/// <summary>One table of an energy set, last position fastest, with the range of its allowed entries (0 if it has none).</summary>
internal sealed class Term
{
    private Term(Scope scope, ReadOnlyMemory<double> values)
    {
        Scope = scope;
        Values = values;
        double least = double.MaxValue;
        double most = double.MinValue;
        foreach (double value in values.Span)
        {
            (least, most) = double.IsFinite(value) ? (Math.Min(least, value), Math.Max(most, value)) : (least, most);
        }

        (Least, Most) = least <= most ? (least, most) : (0, 0);
    }

    public Scope Scope { get; }

    public ReadOnlyMemory<double> Values { get; }

    public double Least { get; }

    public double Most { get; }

    /// <summary>The self energies in order, the pair tables, and the constant unless it is 0.</summary>
    public static List<Term> Of(EnergySet set)
    {
        List<Term> terms = Tables(set, 0);
        if (set.Constant != 0)
        {
            terms.Add(new Term(Scope.Empty, new[] { set.Constant }));
        }

        return terms;
    }

    /// <summary>The terms for a format that has neither a constant nor a bound on the total.</summary>
    public static List<Term> WithoutConstant(EnergySet set, List<string> notes)
    {
        List<Term> terms = Tables(set, set.Constant);
        if (set.Constant != 0)
        {
            notes.Add($"The constant {set.Constant} was added to the first position's self energies; totals are unchanged.");
        }

        if (terms.Sum(term => term.Most) >= set.Limit)
        {
            notes.Add($"The format has no bound on the total, so assignments above {set.Limit:G6} are no longer forbidden.");
        }

        return terms;
    }

    /// <summary>The positions, between separators.</summary>
    public string Positions(string separator) => string.Join(separator, new[] { Scope.First, Scope.Second }[..Scope.Arity]);

    private static List<Term> Tables(EnergySet set, double addedToFirst)
    {
        var terms = new List<Term>();
        for (int position = 0; position < set.PositionCount; position++)
        {
            double added = position == 0 ? addedToFirst : 0;
            double[] self = Array.ConvertAll(set.SelfEnergies(position).ToArray(), energy => energy + added);
            terms.Add(new Term(new Scope(position, -1, self.Length, 1), self));
        }

        foreach (PairTable table in set.Pairs)
        {
            var scope = new Scope(table.First, table.Second, table.Rows, table.Columns);
            terms.Add(new Term(scope, table.Storage.AsMemory(table.Offset, table.Length)));
        }

        return terms;
    }
}
