using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Readers;
using SidechainLR.Solver;

namespace SidechainLR.Formats.Writers;

/// <summary>Writes the formats that list one energy to a line and leave out pairs of 0: tables and AMPL data.</summary>
internal static class ListWriter
{
    /// <summary>CSV and TSV have a header. A <c>.txt</c> file has six columns and none.</summary>
    public static void WriteTable(NamedEnergySet named, string extension, TextOutput text)
    {
        string delimiter = extension.ToUpperInvariant() switch { ".CSV" => ",", ".TSV" => "\t", _ => " " };
        var names = new SafeNames(named, forTable: true, text.Notes);
        text.Put(delimiter == " " ? "" : string.Join(delimiter, "position1", "rotamer1", "position2", "rotamer2", "energy\n"));
        long row = 0;

        // The self energies come first, which fixes the order of names.
        foreach (Term term in Term.WithoutConstant(named.Energies, text.Notes))
        {
            (int first, int second) = (term.Scope.First, term.Scope.Second);
            foreach ((int a, int b, double energy) in Listed(term))
            {
                if (delimiter == " ")
                {
                    text.Put(++row).Put(" ");
                }

                text.Put(names.Positions[first]).Put(delimiter).Put(names.Rotamers[first][a]).Put(delimiter);
                text.Put(names.Positions[second < 0 ? first : second])
                    .Put(delimiter)
                    .Put(second < 0 ? names.Rotamers[first][a] : names.Rotamers[second][b])
                    .Put(delimiter);
                (double.IsFinite(energy) ? text.Put(energy) : text.Put("inf")).Put("\n");
            }
        }
    }

    public static void WriteAmpl(NamedEnergySet named, TextOutput text)
    {
        EnergySet set = named.Energies;
        List<Term> terms = Term.WithoutConstant(set, text.Notes);
        int[] firstNodes = new int[set.PositionCount];
        text.Put($"data;\nparam num_posn := {set.PositionCount} ;\nparam num_nodes := {set.TotalRotamers} ;\nparam posn_size :=\n");
        for (int position = 0, node = 1; position < firstNodes.Length; node += set.RotamerCount(position++))
        {
            firstNodes[position] = node;
            text.Put($"{position + 1} {set.RotamerCount(position)}\n");
        }

        foreach (int arity in (int[])[1, 2])
        {
            text.Put(arity == 1 ? ";\nparam costV :=\n" : ";\nparam costE :=\n");
            foreach (Term term in terms.FindAll(term => term.Scope.Arity == arity))
            {
                WriteNodes(term, firstNodes, text);
            }
        }

        text.Put(";\n");
        if (terms.Exists(term => term.Values.Span.Contains(double.PositiveInfinity)))
        {
            text.Notes.Add("Forbidden entries were written as 1e101, which reads back as forbidden.");
        }
    }

    private static void WriteNodes(Term term, int[] firstNodes, TextOutput text)
    {
        Scope scope = term.Scope;
        foreach ((int a, int b, double energy) in Listed(term))
        {
            (int u, int v) = (firstNodes[scope.First] + a, scope.Arity == 2 ? firstNodes[scope.Second] + b : 0);
            if (scope.Arity == 2)
            {
                text.Put(Math.Min(u, v)).Put(" ");
            }

            text.Put(Math.Max(u, v)).Put(" ").Put(double.IsFinite(energy) ? energy : 1e101).Put("\n");
        }
    }

    private static IEnumerable<(int Row, int Column, double Energy)> Listed(Term term)
    {
        for (int entry = 0; entry < term.Values.Length; entry++)
        {
            if (term.Scope.Arity == 1 || term.Values.Span[entry] != 0)
            {
                yield return (entry / term.Scope.Columns, entry % term.Scope.Columns, term.Values.Span[entry]);
            }
        }
    }
}
