using SidechainLR.Formats.Inputs;
using SidechainLR.Solver;

namespace SidechainLR.Formats.Writers;

/// <summary>Writes WCSP, whose costs are whole and not negative: energy = cost / scale + offset.</summary>
internal static class WcspWriter
{
    public static void Write(NamedEnergySet named, string target, TextOutput text)
    {
        EnergySet set = named.Energies;
        List<Term> terms = Term.Of(set);
        var point = new FixedPoint(terms, set.Limit, text.Notes);

        // A floor that fits goes back in as a constant, so that whole, non-negative energies keep their totals.
        long constant = point.Floor is > 0 and <= FixedPoint.MostUnits ? (long)point.Floor : 0;
        long top = constant + point.Top;
        double scale = Math.Pow(10, point.Decimals);
        double offset = (point.Floor - constant) / scale;
        text.Notes.Add($"WCSP holds whole, non-negative costs: energy = cost / {scale:F0} {(offset < 0 ? '-' : '+')} {Math.Abs(offset)}.");

        terms.RemoveAll(term => term.Scope.Arity == 0 && double.IsFinite(term.Values.Span[0]));
        int[] sizes = [.. Enumerable.Range(0, set.PositionCount).Select(set.RotamerCount)];
        text.Put($"{SafeNames.Word(target, "set")} {sizes.Length} {sizes.Max()} {terms.Count + 1} {top}\n");
        text.Put($"{string.Join(' ', sizes)}\n0 {constant} 0\n");
        foreach (Term term in terms)
        {
            WriteFunction(term, energy => point.Excess(term, energy) is var excess && excess < point.Top ? excess : top, text);
        }
    }

    private static void WriteFunction(Term term, Func<double, long> cost, TextOutput text)
    {
        // Most pairs of rotamers do not interact, so their cost is the default.
        ReadOnlySpan<double> values = term.Values.Span;
        double usual = values.Contains(0) ? 0 : values[0];
        text.Put($"{term.Scope.Arity} {term.Positions(" ")} {cost(usual)} {values.Length - values.Count(usual)}\n");
        for (int entry = 0; entry < values.Length; entry++)
        {
            if (values[entry] != usual)
            {
                text.Put(entry / term.Scope.Columns).Put(" ");
                if (term.Scope.Arity == 2)
                {
                    text.Put(entry % term.Scope.Columns).Put(" ");
                }

                text.Put(cost(values[entry])).Put("\n");
            }
        }
    }
}
