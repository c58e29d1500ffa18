using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Writers;

/// <summary>Writes CFN that is also JSON. For toulbar2 1.1.1 it has no exponent, no infinity and no cost finer than the bound.</summary>
internal static class CfnWriter
{
    public static void Write(NamedEnergySet named, string target, TextOutput text)
    {
        List<Term> terms = Term.Of(named.Energies);
        var point = new FixedPoint(terms, named.Energies.Limit, text.Notes);
        if (terms.Sum(term => Math.Abs(point.Units(term.Least))) > 8 * FixedPoint.MostUnits)
        {
            throw text.Refusal("some tables' lowest energies are too large for CFN's fixed-point numbers; use .LG or .csv");
        }

        int sign = named.Maximise ? -1 : 1;
        decimal bound = point.AsDecimal(sign * ((long)point.Floor + point.Top));
        if (bound is > -1 and < 0)
        {
            text.Notes.Add($"toulbar2 1.1.1 loses the sign of the bound {bound}; give it again with -ub.");
        }

        text.Put($"{{\"problem\": {{\"name\": \"{SafeNames.Word(target, "set")}\", \"mustbe\": \"{(named.Maximise ? '>' : '<')}")
            .Put(bound)
            .Put("\"},\n");
        WriteVariables(new SafeNames(named, forTable: false, text.Notes), text);
        text.Put("\"functions\": {");
        foreach ((int index, Term term) in terms.Index())
        {
            text.Put(index == 0 ? "\n" : ",\n").Put($"\"E{term.Positions("_")}\": {{\"scope\": [{term.Positions(", ")}], \"costs\": [");
            long least = (long)point.Units(term.Least);
            string separator = "";
            foreach (double energy in term.Values.Span)
            {
                long units = sign * (least + point.Excess(term, energy));
                text.Put(separator).Put(units == 0 ? 0 : point.AsDecimal(units));
                separator = ",";
            }

            text.Put("]}");
        }

        text.Put("\n}}\n");
    }

    private static void WriteVariables(SafeNames names, TextOutput text)
    {
        text.Put("\"variables\": {");
        foreach ((int position, string[] rotamers) in names.Rotamers.Index())
        {
            string domain = SafeNames.AreIndices(rotamers) ? $"{rotamers.Length}" : $"[\"{string.Join("\", \"", rotamers)}\"]";
            text.Put(position == 0 ? "\n" : ",\n").Put($"\"{names.Positions[position]}\": {domain}");
        }

        text.Put("\n},\n");
    }
}
