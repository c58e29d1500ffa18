namespace SidechainLR.Pipeline.Tests.Support;

/// <summary>Inputs at the edges of what is shown and exported.</summary>
internal static class OddSamples
{
    public const string Infeasible = "MARKOV\n1\n2\n1\n1 0\n2\n0 0\n";

    /// <summary>A table in which each position has the given rotamer at energy -1.5, and "other" at 0.</summary>
    public static string Table(params IEnumerable<(string Position, string Rotamer)> best)
    {
        static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
        return "position1,rotamer1,position2,rotamer2,energy\n"
            + string.Concat(best.Select(
                each => $"{Quoted(each.Position)},{Quoted(each.Rotamer)},,,-1.5\n{Quoted(each.Position)},other,,,0\n"));
    }

    public static string Long(int positions) => Table(Enumerable.Range(0, positions).Select(i => ($"P{i}", $"R{i}")));
}
