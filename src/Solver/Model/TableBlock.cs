using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Model;

/// <summary>Uninitialised room for tables: the entries of an array from <see cref="Start"/> on.</summary>
internal readonly partial record struct TableBlock(double[] Values, int Start)
{
    private const int SmallestLength = 1 << 10;
    private const int LargestLength = 1 << 22;
    private const int HugePageBytes = 1 << 21;
    private const int AdviseHugePages = 14;

    public int Length => Values.Length - Start;

    /// <summary>The next block's length. Pages that are never written cost nothing, so blocks grow quickly.</summary>
    public static int NextLength(long entriesSoFar) => (int)Math.Clamp(8 * entriesSoFar, SmallestLength, LargestLength);

    /// <summary>Faulting in 4 KB pages takes longer than parsing the text that fills them, so large blocks ask for 2 MB pages.</summary>
    /// <param name="length">The least number of entries.</param>
    /// <param name="padded">Spend up to two more such pages, so that the block's ends lie in them too.</param>
    public static unsafe TableBlock Allocate(int length, bool padded)
    {
        const int PerPage = HugePageBytes / sizeof(double);
        if (length < PerPage || !OperatingSystem.IsLinux())
        {
            return new TableBlock(GC.AllocateUninitializedArray<double>(length), 0);
        }

        double[] values = GC.AllocateUninitializedArray<double>(length + (padded ? 2 * PerPage : 0));
        fixed (double* first = values)
        {
            int start = (int)((HugePageBytes - ((nuint)first % HugePageBytes)) % HugePageBytes) / sizeof(double);
            _ = Advise(first + start, (nuint)((values.Length - start) / PerPage) * HugePageBytes, AdviseHugePages);
            return new TableBlock(values, padded ? start : 0);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static unsafe partial int Advise(void* address, nuint length, int advice);
}
