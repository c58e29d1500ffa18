using System.Runtime.CompilerServices;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Network;

/// <summary>An atom's own axes: along its bond, across it in the plane of its bond angle, and normal to that plane.</summary>
internal readonly record struct Frame(Vec3 Along, Vec3 Across, Vec3 Normal)
{
    /// <summary>The axes' length, which brings the moments to the scale of the other features.</summary>
    private const float Scale = 0.5f;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Frame Of(Vec3 grandparent, Vec3 parent, Vec3 atom)
    {
        Vec3 along = (atom - parent).Unit();
        Vec3 normal = (parent - grandparent).Cross(atom - parent).Unit() * Scale;
        return new Frame(along * Scale, normal.Cross(along), normal);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 ToGlobal(ReadOnlySpan<float> local) => (Along * local[0]) + (Across * local[1]) + (Normal * local[2]);
}
