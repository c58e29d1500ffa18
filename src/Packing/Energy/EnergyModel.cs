using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;

namespace SidechainLR.Packing.Energy;

/// <summary>The fitted weights: a network for each round, one for refinement, and the pair potential.</summary>
/// <remarks>On disk: a 64-bit hash of the rest, then all weights in that order as little-endian half-precision numbers.</remarks>
internal sealed class EnergyModel
{
    public const int Rounds = 3;

    /// <summary>Raised with any change to the code or the rotamer library that can change a rotamer or an energy.</summary>
    private const int CodeRevision = 3;
    private const int HashBytes = sizeof(ulong);

    private static readonly EmbeddedData Data = new("weights.bin");
    private static readonly Lazy<EnergyModel> Embedded = new(() => Load(Data.Bytes));

    public static EnergyModel Shipped => Embedded.Value;

    /// <summary>Names the shipped model without loading it.</summary>
    public static string Revision => $"{CodeRevision}.{Convert.ToHexStringLower(Data.Bytes[..HashBytes])}";

    /// <summary>One for each round, then that for refinement; each is laid out by <see cref="NetworkLayout"/>.</summary>
    public float[][] Networks { get; } = [.. Enumerable.Range(0, Rounds + 1).Select(_ => new float[NetworkLayout.Length])];

    /// <summary>Laid out by <see cref="PairPotential"/>.</summary>
    public float[] Pairs { get; } = new float[PairPotential.Length];

    private IEnumerable<float[]> Parts => Networks.Append(Pairs);

    public static EnergyModel Load(ReadOnlySpan<byte> bytes)
    {
        var model = new EnergyModel();
        ReadOnlySpan<Half> halves = MemoryMarshal.Cast<byte, Half>(bytes[HashBytes..]);
        foreach (float[] part in model.Parts)
        {
            for (int i = 0; i < part.Length; i++)
            {
                part[i] = (float)halves[i];
            }

            halves = halves[part.Length..];
        }

        return model;
    }

    public byte[] Save()
    {
        Half[] halves = [.. Parts.SelectMany(part => part).Select(weight => (Half)weight)];
        byte[] bytes = [.. new byte[HashBytes], .. MemoryMarshal.AsBytes(halves.AsSpan())];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, XxHash3.HashToUInt64(bytes.AsSpan(HashBytes)));
        return bytes;
    }
}
