using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>The settings of one fit. The product averages three networks, which err differently because these differ.</summary>
/// <param name="Seed">Of the starting weights, and of each epoch's samples.</param>
/// <param name="Epochs">Passes over the data.</param>
/// <param name="ContextDropout">The share of the context's hidden units that is silenced.</param>
/// <param name="AtomDropout">The same for an atom's.</param>
/// <param name="DistortedCrystals">The share of the crystal structures that is made more like a model.</param>
internal sealed record Recipe(int Seed, int Epochs, float ContextDropout, float AtomDropout, float DistortedCrystals)
{
    /// <summary>The learning rates stay level, and then fall linearly to 0 over this share of the epochs.</summary>
    private const double FallingShare = 2.0 / 3;

    /// <summary>For each of the product's large networks, a fit from random weights, and any that go on from it.</summary>
    public static Recipe[][] Shipped { get; } =
    [
        // The leading fit also gives the small network and the pair potential. Without dropout it would only learn by heart.
        [new(Seed: 0, Epochs: 18, ContextDropout: 0.12f, AtomDropout: 0.06f, DistortedCrystals: 0.25f) { EpochsOfTrueBridges = 9 }],
        [
            new(Seed: 100, Epochs: 27, ContextDropout: 0.2f, AtomDropout: 0.1f, DistortedCrystals: 0.33f),
            new(Seed: 127, Epochs: 2, ContextDropout: 0, AtomDropout: 0, DistortedCrystals: 0.25f) { TopPace = 0.12f },
        ],
        [
            new(Seed: 200, Epochs: 14, ContextDropout: 0.15f, AtomDropout: 0.08f, DistortedCrystals: 0.3f)
            {
                Layout = NetworkLayout.Wide.WithAnotherBlock(),
                EpochsWithNatives = 5,
            },
            new(Seed: 250, Epochs: 12, ContextDropout: 0.12f, AtomDropout: 0.06f, DistortedCrystals: 0.25f)
            {
                Layout = NetworkLayout.Wide,
                DroppedBlock = 2,
                TopPace = 0.35f,
                EpochsWithNatives = 3,
            },
        ],
    ];

    /// <summary>Of the large network.</summary>
    public NetworkLayout Layout { get; init; } = NetworkLayout.Main;

    /// <summary>A residual block whose units have all fallen silent in the fit before, and which this one goes on without.</summary>
    public int? DroppedBlock { get; init; }

    /// <summary>The share of the full learning rates at which they stay level.</summary>
    public float TopPace { get; init; } = 1;

    /// <summary>For so long, disulfides are read from the sulfurs. Then they are guessed from the backbone.</summary>
    public int EpochsOfTrueBridges { get; init; }

    /// <summary>
    /// So many of the last epochs also have the predictions' experimental structures, which are of lower resolution than the rest.
    /// They are few and much alike, so a whole fit would learn them by heart.
    /// </summary>
    public int EpochsWithNatives { get; init; }

    /// <summary>The share of the full learning rates after so many epochs.</summary>
    public float PaceAfter(float done) => TopPace * MathF.Min(1, (Epochs - done) / (float)(Epochs * FallingShare));
}
