using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Packing.Network;

/// <summary>Two hardware vectors of sums, which stay in registers.</summary>
/// <remarks>The runtime can split a wide vector itself, but then copies a register for every other multiply-add.</remarks>
internal unsafe interface IVectorPair<TSelf>
    where TSelf : struct, IVectorPair<TSelf>
{
    /// <summary>The numbers in both.</summary>
    static abstract int Count { get; }

    static abstract TSelf Load(float* at);

    /// <summary>this += factor × other, rounded once.</summary>
    void AddProduct(float factor, in TSelf other);

    void Store(float* at);
}

internal unsafe struct Pair256 : IVectorPair<Pair256>
{
    private Vector256<float> _first, _second;

    public static int Count => 2 * Vector256<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair256 Load(float* at) => new() { _first = Vector256.Load(at), _second = Vector256.Load(at + Vector256<float>.Count) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(float factor, in Pair256 other)
    {
        Vector256<float> factors = Vector256.Create(factor);
        _first = Vector256.FusedMultiplyAdd(factors, other._first, _first);
        _second = Vector256.FusedMultiplyAdd(factors, other._second, _second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* at)
    {
        _first.Store(at);
        _second.Store(at + Vector256<float>.Count);
    }
}

internal unsafe struct Pair512 : IVectorPair<Pair512>
{
    private Vector512<float> _first, _second;

    public static int Count => 2 * Vector512<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Pair512 Load(float* at) => new() { _first = Vector512.Load(at), _second = Vector512.Load(at + Vector512<float>.Count) };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddProduct(float factor, in Pair512 other)
    {
        Vector512<float> factors = Vector512.Create(factor);
        _first = Vector512.FusedMultiplyAdd(factors, other._first, _first);
        _second = Vector512.FusedMultiplyAdd(factors, other._second, _second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Store(float* at)
    {
        _first.Store(at);
        _second.Store(at + Vector512<float>.Count);
    }
}
