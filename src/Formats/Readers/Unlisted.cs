using System.Numerics;
using System.Runtime.InteropServices;

namespace SidechainLR.Formats.Readers;

/// <summary>A sparse table starts as all NaN, so that a repeated entry shows. This kernel finishes it.</summary>
internal static class Unlisted
{
    /// <summary>Replaces every NaN with <paramref name="fallback"/>.</summary>
    public static void Replace(Span<double> table, double fallback)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(table);
        foreach (ref Vector<double> entries in vectors)
        {
            entries = Vector.ConditionalSelect(Vector.IsNaN(entries), new Vector<double>(fallback), entries);
        }

        foreach (ref double entry in table[(vectors.Length * Vector<double>.Count)..])
        {
            entry = double.IsNaN(entry) ? fallback : entry;
        }
    }
}
