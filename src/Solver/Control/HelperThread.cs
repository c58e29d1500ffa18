using System.Runtime.InteropServices;

namespace SidechainLR.Solver.Control;

/// <summary>Starts a thread that shares the caller's work, on another core than the caller's.</summary>
/// <remarks>
/// Where Linux knows of no cache that the cores share, as in many virtual machines, a new thread often stays on its
/// parent's core for ten milliseconds while another core idles. That is as long as a stage of a large file takes.
/// </remarks>
internal static partial class HelperThread
{
    private const int MaskBytes = 128;

    public static Thread Start(string name, Action work)
    {
        int parent = OperatingSystem.IsLinux() ? CurrentCore() : -1;
        var thread = new Thread(() =>
        {
            Leave(parent);
            work();
        })
        { IsBackground = true, Name = name };
        thread.Start();
        return thread;
    }

    // Banning a core moves the thread at once, and lifting the ban leaves it where it is. If the kernel declines, it stays.
    private static unsafe void Leave(int core)
    {
        byte* allowed = stackalloc byte[MaskBytes];
        if (core is >= 0 and < 8 * MaskBytes && CurrentCore() == core && GetAffinity(0, MaskBytes, allowed) == 0)
        {
            byte before = allowed[core / 8];
            allowed[core / 8] &= (byte)~(1 << (core % 8));
            _ = SetAffinity(0, MaskBytes, allowed);
            allowed[core / 8] = before;
            _ = SetAffinity(0, MaskBytes, allowed);
        }
    }

    [LibraryImport("libc", EntryPoint = "sched_getcpu")]
    private static partial int CurrentCore();

    [LibraryImport("libc", EntryPoint = "sched_getaffinity")]
    private static unsafe partial int GetAffinity(int thread, nuint bytes, byte* mask);

    [LibraryImport("libc", EntryPoint = "sched_setaffinity")]
    private static unsafe partial int SetAffinity(int thread, nuint bytes, byte* mask);
}
