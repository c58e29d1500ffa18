using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Model;

/// <summary>Hands out uninitialised runs of doubles from a few large blocks, which the collector frees.</summary>
internal sealed partial class TableArena
{
    /// <summary>Readable entries after every run, so that a kernel may load a whole vector at a row's end.</summary>
    public const int Slack = 8;

    private const int SmallestBlock = 1 << 10;
    private const int HugePageBytes = 1 << 21;
    private const int LargestBlock = 1 << 22;
    private const int AdviseHugePages = 14;

    private double[] _block = [];
    private int _used;
    private long _expected;

    /// <summary>Entries handed out so far.</summary>
    public long Entries { get; private set; }

    /// <summary>Says that about this many more entries will be asked for, so that they can share one block.</summary>
    public void Expect(long entries) => _expected = entries;

    public (double[] Block, int Offset) Take(int length)
    {
        if (_block.Length - _used < (long)length + Slack)
        {
            long wanted = _expected > 0 ? Math.Min(_expected, 1 << 27) : BlockLength(Entries);
            (_block, _used) = Allocate((int)Math.Max(length, wanted) + Slack);
        }

        _used += length;
        _expected -= length;
        Entries += length;
        return (_block, _used - length);
    }

    /// <summary>The next block's length. Pages that are never written cost nothing, so blocks grow quickly.</summary>
    public static int BlockLength(long entriesSoFar) => (int)Math.Clamp(8 * entriesSoFar, SmallestBlock, LargestBlock);

    /// <summary>Faulting in 4 KB pages takes longer than parsing the text that fills them, so large blocks ask for 2 MB pages.</summary>
    public static unsafe (double[] Block, int Start) Allocate(int length)
    {
        const int PerPage = HugePageBytes / sizeof(double);
        if (length < PerPage || !OperatingSystem.IsLinux())
        {
            return (GC.AllocateUninitializedArray<double>(length), 0);
        }

        double[] block = GC.AllocateUninitializedArray<double>(length + (2 * PerPage));
        fixed (double* first = block)
        {
            int start = (int)((HugePageBytes - ((nuint)first % HugePageBytes)) % HugePageBytes) / sizeof(double);
            _ = Advise(first + start, (nuint)((block.Length - start) / PerPage) * HugePageBytes, AdviseHugePages);
            return (block, start);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static unsafe partial int Advise(void* address, nuint length, int advice);
}
