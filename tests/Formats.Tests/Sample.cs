using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Formats.Readers;
using SidechainLR.Solver;

namespace SidechainLR.Formats.Tests;

/// <summary>One small problem in every format, and ways to read and compare energy sets.</summary>
internal static class Sample
{
    public const string Cfn = """
        {"problem": {"name": "two", "mustbe": "<50.00"},
         "variables": {"K7": ["up", "down"], "L9": 3},
         "functions": {
          "a": {"scope": ["K7"], "costs": [1.00, 2]},
          "b": {"scope": [1], "defaultcost": 0, "costs": [0, 3]},
          "ab": {"scope": ["K7", "L9"], "costs": [0, 4, 5, 6, 7, 0]}}}

        """;

    public const string Wcsp = "two 2 3 3 50\n2 3\n1 0 1 1\n1 2\n1 1 0 1\n0 3\n2 0 1 0 4\n0 1 4\n0 2 5\n1 0 6\n1 1 7\n";
    public const string Lg = "MARKOV\n2\n2 3\n3\n1 0\n1 1\n2 0 1\n2\n-1 -2\n3\n-3 0 0\n6\n0 -4 -5\n-6 -7.0 0\n";
    public const string Uai =
        "MARKOV\n2\n2 3\n3\n1 0\n1 1\n2 0 1\n2\n0.36787944117144233 0.1353352832366127\n3\n0.049787068367863944 1 1\n6\n"
        + "1 0.01831563888873418 6.737946999085467e-3\n2.4787521766663585E-03 0.0009118819655545162 1.0\n";

    public const string Ampl = "data;\nparam num_posn := 2 ;\nparam num_nodes := 5 ;\nparam posn_size := 1 2  2 3 ;\n"
        + "param costV := 1 1  2 2.0  3 3 ;\nparam costE :=\n1 4 4\n1 5 5\n2 3 6\n2 4 7 ;\n";

    public const string Csv = "position1,rotamer1,position2,rotamer2,energy\nK7,0,,,1.0\nK7,1,,,2\nL9,0,,,3\nL9,1,,,0\nL9,2,,,0\n"
        + "K7,0,L9,1,4\nK7,0,L9,2,5\nK7,1,L9,0,6\nK7,1,L9,1,7\n";

    public const string SixColumns = "  1  7 0  7 0 1.0\n  2  7 0  9 1 4\n  3  7 0  9 2 5\n  4  7 1  7 1 2\n  5  7 1  9 0 6\n"
        + "  6  7 1  9 1 7\n  7  9 0  9 0 3\n  8  9 1  9 1 0\n  9  9 2  9 2 0\n";

    /// <summary>The energy of each assignment of the samples, last position fastest.</summary>
    public static double[] Energies => [4, 5, 6, 11, 9, 2];

    public static TheoryData<string> Extensions => [".cfn", ".wcsp", ".uai", ".LG", ".dat", ".csv", ".txt"];

    public static string Text(string extension) => extension switch
    {
        ".cfn" => Cfn,
        ".wcsp" => Wcsp,
        ".uai" => Uai,
        ".LG" => Lg,
        ".dat" => Ampl,
        ".csv" => Csv,
        _ => SixColumns,
    };

    public static NamedEnergySet Read(string extension, string text, ReadOptions? options = null) =>
        Read(extension, Encoding.UTF8.GetBytes(text), options);

    public static NamedEnergySet Read(string extension, byte[] bytes, ReadOptions? options = null) =>
        EnergySetReader.Read(new MemoryStream(bytes), InputName.Recognise("set" + extension)!, options ?? new ReadOptions());

    /// <summary>Asserts that a text fails, is not taken for a foreign file, and names the line and the cause.</summary>
    public static void AssertRefused(string extension, string text, long line, string cause)
    {
        InputException fault = Assert.Throws<InputException>(() => Read(extension, text));
        Assert.Contains(cause, fault.Message);
        Assert.StartsWith($"set{extension}, line {line}: ", fault.Message);
        Assert.False(fault.IsForeign);
    }

    public static void AssertEnergies(double[] expected, NamedEnergySet named) =>
        Assert.Equal(expected, AllEnergies(named.Energies), (left, right) => left == right || Math.Abs(left - right) < 1e-9);

    /// <summary>The energy of each assignment, last position fastest.</summary>
    public static double[] AllEnergies(EnergySet set)
    {
        IEnumerable<int[]> assignments = [[]];
        foreach (int position in Enumerable.Range(0, set.PositionCount))
        {
            assignments = assignments.SelectMany(
                start => Enumerable.Range(0, set.RotamerCount(position)).Select(rotamer => (int[])[.. start, rotamer]));
        }

        return [.. assignments.Select(set.EnergyOf)];
    }

    /// <summary>All names, as "position:rotamer,rotamer position:…".</summary>
    public static string AllNames(NamedEnergySet named) =>
        string.Join(' ', Enumerable.Range(0, named.Energies.PositionCount).Select(position =>
        $"{named.PositionName(position)}:" + string.Join(
            ',', Enumerable.Range(0, named.Energies.RotamerCount(position)).Select(rotamer => named.RotamerName(position, rotamer)))));
}
