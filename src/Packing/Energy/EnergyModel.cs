using System.Buffers.Binary;
using System.IO.Hashing;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;

namespace SidechainLR.Packing.Energy;

/// <summary>
/// The fitted weights: a small network for the first round, a large one for all later stages, the pair potential,
/// and a large network from another fit for a second opinion.
/// </summary>
/// <remarks>On disk: a 64-bit hash of the rest, then all weights in that order as little-endian half-precision numbers.</remarks>
internal sealed class EnergyModel
{
    public const int Rounds = NetworkLayout.Stages - 1;

    /// <summary>Raised with any change to the code or the rotamer library that can change a rotamer or an energy.</summary>
    private const int CodeRevision = 7;
    private const int HashBytes = sizeof(ulong);

    /// <summary>Earlier rounds have more rotamers to rate, and gain little from it.</summary>
    private const int FirstStageOfSecondOpinion = NetworkLayout.LastRound;

    private static readonly EmbeddedData Data = new("weights.bin");
    private static readonly Lazy<EnergyModel> Embedded = new(() => Load(Data.Bytes));

    public static EnergyModel Shipped => Embedded.Value;

    /// <summary>Names the shipped model without loading it.</summary>
    public static string Revision => $"{CodeRevision}.{Convert.ToHexStringLower(Data.Bytes[..HashBytes])}";

    public NetworkWeights Screening { get; } = new(NetworkLayout.Screening);

    public NetworkWeights Main { get; } = new(NetworkLayout.Main);

    /// <summary>Laid out by <see cref="PairPotential"/>.</summary>
    public AlignedFloats Pairs { get; } = new(PairPotential.Length);

    /// <summary>Null during a fit.</summary>
    public NetworkWeights? SecondOpinion { get; set; }

    public AlignedFloats[] Parts =>
        SecondOpinion is null ? [Screening.Values, Main.Values, Pairs] : [Screening.Values, Main.Values, Pairs, SecondOpinion.Values];

    public static EnergyModel Load(ReadOnlySpan<byte> bytes)
    {
        var model = new EnergyModel { SecondOpinion = new NetworkWeights(NetworkLayout.Main) };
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
        int count = workspace.Network.Evaluate(NetworkOf(queries[0].Stage), queries);
        if (SecondOpinion is not null && queries[0].Stage >= FirstStageOfSecondOpinion)
        {
            workspace.SecondRating.Average(SecondOpinion, workspace.Network, workspace.SpareNetwork);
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
