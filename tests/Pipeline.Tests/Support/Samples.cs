using System.Globalization;
using System.Text;

namespace SidechainLR.Pipeline.Tests.Support;

/// <summary>Inputs with known answers, as text.</summary>
internal static class Samples
{
    /// <summary>Its six assignments cost -1.25 (at 1 2), 0, 0.5, 1, 1.5 and 3.75, with the default constant.</summary>
    public static string Tiny(string constant = "-1.00") => $$$"""
        {"problem": {"name": "tiny", "mustbe": "<100.00"},
         "variables": {"A1": ["S0", "S1"], "A2": ["T0", "T1", "T2"]},
         "functions": {
          "const": {"scope": [], "costs": [{{{constant}}}]},
          "self1": {"scope": ["A1"], "costs": [0.50, 0.25]},
          "self2": {"scope": ["A2"], "costs": [1.50, 0, 0]},
          "pair": {"scope": ["A1", "A2"], "costs": [0, 2, 1, 3, 0.75, -0.50]}
         }
        }
        """;

    /// <summary>Every pair of positions has random energies. Solved at once at 6 × 4.</summary>
    public static string Dense(int seed, int positions = 6, int rotamers = 4)
    {
        var random = new Random(seed);
        string Cost() => (random.Next(-999, 1000) / 1000.0).ToString("0.000", CultureInfo.InvariantCulture);
        string Costs(int count) => string.Join(',', Enumerable.Range(0, count).Select(_ => Cost()));
        var text = new StringBuilder("{\"problem\": {\"name\": \"dense\", \"mustbe\": \"<100000.000\"},\n\"variables\": {");
        text.AppendJoin(", ", Enumerable.Range(0, positions).Select(i => $"\"P{i}\": {rotamers}")).Append("},\n\"functions\": {\n");
        IEnumerable<string> functions = Enumerable.Range(0, positions).SelectMany(i => Enumerable.Range(i, positions - i).Select(j => i == j
            ? $"\"s{i}\": {{\"scope\": [{i}], \"costs\": [{Costs(rotamers)}]}}"
            : $"\"p{i}_{j}\": {{\"scope\": [{i}, {j}], \"costs\": [{Costs(rotamers * rotamers)}]}}"));
        return text.AppendJoin(",\n", functions).Append("}}\n").ToString();
    }

    /// <summary>A spin glass that no solver proves in a lifetime.</summary>
    public static string Hard() => Dense(seed: 1, positions: 60, rotamers: 10);

    /// <summary>The bare backbone of a helix, built from ideal internal coordinates.</summary>
    public static string Helix(string residues = "ALA LEU LYS PHE GLU SER ILE ARG TYR VAL")
    {
        // Radius, phase in degrees and rise of N, CA, C and O about the axis; each residue adds 100° and 1.5 Å.
        (string Name, double Radius, double Phase, double Rise)[] atoms =
            [("N", 1.56, -26.8, -0.92), ("CA", 2.28, 0, 0), ("C", 1.68, 27.0, 1.07), ("O", 1.92, 20.4, 2.26)];
        var text = new StringBuilder();
        foreach ((int index, string residue) in residues.Split(' ').Index())
        {
            foreach ((int place, (string name, double radius, double phase, double rise)) in atoms.Index())
            {
                (double sin, double cos) = Math.SinCos(double.DegreesToRadians(phase + (100 * index)));
                text.Append(CultureInfo.InvariantCulture, $"ATOM  {(4 * index) + place + 1,5}  {name,-3} {residue} A{index + 1,4}    ")
                    .Append(CultureInfo.InvariantCulture, $"{radius * cos,8:F3}{radius * sin,8:F3}{rise + (1.5 * index),8:F3}")
                    .Append(CultureInfo.InvariantCulture, $"  1.00  0.00           {name[0]}\n");
            }
        }

        return text.Append("END\n").ToString();
    }
}
