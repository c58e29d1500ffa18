using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SidechainLR.Pipeline;

/// <summary>Spares a short run its page faults and collections, which otherwise take a quarter of its time.</summary>
/// <remarks>
/// The first megabytes are committed at once and allocated without collecting, so the kernel can back them with 2 MB
/// pages. When they are used up, or at the first explicit collection, the collector carries on as usual. All of it is
/// advice: where the runtime or the kernel declines, nothing else changes.
/// </remarks>
internal static partial class StartupHeap
{
    private const long SmallObjects = 24 << 20;
    private const long LargeObjects = 160 << 20;
    private const nuint HugePage = 2 << 20;
    private const int UseHugePages = 14;
    private const int CollapseIntoHugePages = 25;

    public static unsafe void Prepare()
    {
        bool isNative = !RuntimeFeature.IsDynamicCodeCompiled;
        if (isNative && OperatingSystem.IsLinux() && GC.GetGCMemoryInfo().TotalAvailableMemoryBytes > 8 * LargeObjects
            && GC.TryStartNoGCRegion(SmallObjects + LargeObjects, LargeObjects, disallowFullBlockingGC: true))
        {
            // A new object shows where the heap's reserved range is being filled.
            byte[] newest = GC.AllocateUninitializedArray<byte>(1);
            fixed (byte* address = newest)
            {
                nuint page = (nuint)address / HugePage * HugePage;
                _ = Advise(page, 2 * (nuint)LargeObjects, UseHugePages);
                _ = Advise(page, HugePage, CollapseIntoHugePages);
            }
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
