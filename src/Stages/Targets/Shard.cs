using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace SidechainLR.Stages.Targets;

/// <summary>Share <paramref name="Index"/> (0-based) of <paramref name="Count"/> of the targets.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    /// <summary>Reads "I/N"; returns null unless 0 ≤ I &lt; N.</summary>
    public static Shard? Parse(string text) =>
        text.Split('/') is [string first, string second]
            && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            && index < count
            ? new Shard(index, count)
            : null;

    /// <summary>
    /// A target's share is XXH3-64 of its path below PATH, modulo N. It depends on no other file, nor on where a node
    /// has mounted the folder. The rule is part of the released interface.
    /// </summary>
    public bool Holds(string relativePath) => ShareOf(relativePath) == Index;

    /// <summary>A file's designs are dealt out in turn, starting at the file's own share.</summary>
    public bool Holds(Target target) => (ShareOf(target.RelativePath) + Math.Max(target.DesignNumber - 1, 0)) % Count == Index;

    public override string ToString() => $"{Index}/{Count}";

    private long ShareOf(string relativePath) =>
        (long)(XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(relativePath.Replace(Path.DirectorySeparatorChar, '/'))) % (ulong)Count);
}
