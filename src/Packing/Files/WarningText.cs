namespace SidechainLR.Packing.Files;

/// <summary>A warning about residues reads "what: which". The part before the colon is its kind, by which a run counts it.</summary>
internal static class WarningText
{
    private const int MostListed = 20;

    /// <summary>Adds a warning, unless there is nothing to list.</summary>
    public static void AddList<T>(this List<string> warnings, string what, IEnumerable<T> items)
    {
        List<T> all = [.. items];
        if (all.Count > 0)
        {
            warnings.Add($"{what}: {Join(all)}");
        }
    }

    public static string Join<T>(List<T> items) =>
        string.Join(", ", items.Take(MostListed)) + (items.Count > MostListed ? $" and {items.Count - MostListed} more" : "");
}
