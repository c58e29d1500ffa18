using SidechainLR.Formats.Inputs;
using SidechainLR.Solver;

namespace SidechainLR.Formats.Writers;

/// <summary>Writes UAI, with weights e^-energy, and LG, with their logarithms.</summary>
internal static class UaiWriter
{
    // The sizes of energy whose weights fit a double, toulbar2's long double, and a decimal exponent.
    private const double DoubleRange = 690;
    private const double LongDoubleRange = 11_000;
    private const double ExponentRange = 1e8;

    public static void Write(NamedEnergySet named, InputName name, TextOutput text)
    {
        EnergySet set = named.Energies;
        List<Term> terms = Term.WithoutConstant(set, text.Notes);
        bool logarithms = name.Format == InputFormat.Lg;
        if (!logarithms)
        {
            CheckWeights(terms, text);
        }
        else if (name.Extension != ".LG")
        {
            text.Notes.Add("toulbar2 recognises this format only by the upper-case extension .LG.");
        }

        string sizes = string.Join(' ', Enumerable.Range(0, set.PositionCount).Select(set.RotamerCount));
        text.Put($"MARKOV\n{set.PositionCount}\n{sizes}\n{terms.Count}\n");
        foreach (Term term in terms)
        {
            text.Put($"{term.Scope.Arity} {term.Positions(" ")}\n");
        }

        foreach (Term term in terms)
        {
            text.Put("\n").Put(term.Values.Length).Put("\n");
            for (int entry = 0; entry < term.Values.Length; entry++)
            {
                double energy = term.Values.Span[entry];
                (logarithms ? PutLogarithm(energy, text) : PutWeight(energy, text)).Put(entry + 1 < term.Values.Length ? " " : "\n");
            }
        }
    }

    private static void CheckWeights(List<Term> terms, TextOutput text)
    {
        if (terms.Exists(term => term.Least is < -LongDoubleRange or > ExponentRange))
        {
            throw text.Refusal(
                $"a table's lowest energy is outside {-LongDoubleRange} to {ExponentRange}, so UAI cannot hold its weight; use .LG");
        }

        if (terms.Exists(term => term.Most > LongDoubleRange))
        {
            text.Notes.Add(
                $"Energies above {ExponentRange} have weight 0 and are forbidden; "
                + $"toulbar2 also forbids those above about {LongDoubleRange}. LG keeps them all.");
        }
    }

    // toulbar2 misreads -inf. An energy beyond 1e100 reads back as forbidden.
    private static TextOutput PutLogarithm(double energy, TextOutput text) =>
        double.IsFinite(energy) ? text.Put(0 - energy) : text.Put("-1e101");

    private static TextOutput PutWeight(double energy, TextOutput text)
    {
        if (Math.Abs(energy) <= DoubleRange || energy > ExponentRange)
        {
            return text.Put(Math.Exp(-energy));
        }

        double exponent = Math.Floor(-energy / Math.Log(10));
        return text.Put(Math.Exp(-energy - (exponent * Math.Log(10)))).Put("e").Put((int)exponent);
    }
}
