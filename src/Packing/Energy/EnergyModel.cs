using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;

namespace SidechainLR.Packing.Energy;

/// <summary>
/// The fitted weights: a small network for the first round, a large one for all later stages, the pair potential,
/// and the large networks of other fits, for their <see cref="Opinions"/>.
/// </summary>
/// <remarks>On disk: a 64-bit hash of the rest, then all weights in that order as little-endian half-precision numbers.</remarks>
/// <param name="main">The layout of the network of the later stages.</param>
internal sealed class EnergyModel(NetworkLayout main)
{
    public const int Rounds = NetworkLayout.Stages - 1;

    /// <summary>Raised with any change to the code or the rotamer library that can change a rotamer or an energy.</summary>
    private const int CodeRevision = 8;
    private const int HashBytes = sizeof(ulong);

    private static readonly EmbeddedData Data = new("weights.bin");
    private static readonly Lazy<EnergyModel> Embedded = new(() => Load(Data.Bytes));

    public static EnergyModel Shipped => Embedded.Value;

    /// <summary>Names the shipped model without loading it.</summary>
    public static string Revision => $"{CodeRevision}.{Convert.ToHexStringLower(Data.Bytes[..HashBytes])}";

    public NetworkWeights Screening { get; } = new(NetworkLayout.Screening);

    public NetworkWeights Main { get; } = new(main);

    /// <summary>Laid out by <see cref="PairPotential"/>.</summary>
    public AlignedFloats Pairs { get; } = new(PairPotential.Length);

    /// <summary>Empty during a fit.</summary>
    public NetworkWeights[] Others { get; set; } = [];

    public AlignedFloats[] Parts => [Screening.Values, Main.Values, Pairs, .. Others.Select(other => other.Values)];

    public static EnergyModel Load(ReadOnlySpan<byte> bytes)
    {
        var model = new EnergyModel(NetworkLayout.Main) { Others = [new(NetworkLayout.Main), new(NetworkLayout.Wide)] };
        ReadOnlySpan<Half> halves = MemoryMarshal.Cast<byte, Half>(bytes[HashBytes..]);
        ArgumentOutOfRangeException.ThrowIfNotEqual(halves.Length, model.Parts.Sum(part => part.Length));
        foreach (AlignedFloats part in model.Parts)
        {
            TensorPrimitives.ConvertToSingle(halves[..part.Length], part.Span);
            halves = halves[part.Length..];
        }

        return model;
    }

    public NetworkWeights NetworkOf(int stage) => stage == 0 ? Screening : Main;

    /// <summary>Rates as many of the first queries, all of one stage, as make one batch, and returns their number.</summary>
    public int Rate(ReadOnlySpan<Query> queries, Workspace workspace)
    {
        int stage = queries[0].Stage;
        int count = workspace.Network.Evaluate(NetworkOf(stage), queries);

        // Earlier rounds have more rotamers to rate, and gain nothing from other opinions.
        if (stage == NetworkLayout.LastRound)
        {
            workspace.Opinions.AverageLikely(Others, workspace.Network, workspace.SpareNetwork);
        }
        else if (stage > NetworkLayout.LastRound)
        {
            workspace.Opinions.AverageAll(Others, workspace.Network);
        }

        return count;
    }

    public byte[] Save()
    {
        Half[] halves = [.. Parts.SelectMany(part => part.Span.ToArray()).Select(weight => (Half)weight)];
        byte[] bytes = [.. new byte[HashBytes], .. MemoryMarshal.AsBytes(halves.AsSpan())];
        BinaryPrimitives.WriteUInt64BigEndian(bytes, XxHash3.HashToUInt64(bytes.AsSpan(HashBytes)));
        return bytes;
    }
}
