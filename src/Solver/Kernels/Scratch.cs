using System.Runtime.CompilerServices;

[module: SkipLocalsInit]

namespace SidechainLR.Solver.Kernels;

/// <summary>Uninitialised room for one value per rotamer: on the stack unless a position is unusually large.</summary>
internal static class Scratch
{
    public const int Size = 512;

    /// <summary>Use as <c>Scratch.Fit(stackalloc double[Scratch.Size], count)</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Fit<T>(Span<T> stack, int count) => count <= stack.Length ? stack[..count] : new T[count];
}
