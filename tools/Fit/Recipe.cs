namespace SidechainLR.Fit;

/// <summary>The settings of one fit. The product averages two, which err differently because these differ.</summary>
/// <param name="Seed">Of the starting weights, and of each epoch's samples.</param>
/// <param name="Epochs">Passes over the data.</param>
/// <param name="ContextDropout">The share of the context's hidden units that is silenced.</param>
/// <param name="AtomDropout">The same for an atom's.</param>
/// <param name="DistortedCrystals">The share of the crystal structures that is made more like a model.</param>
/// <param name="EpochsOfTrueBridges">For so long, disulfides are read from the sulfurs. Then they are guessed from the backbone.</param>
internal sealed record Recipe(
    int Seed, int Epochs, float ContextDropout, float AtomDropout, float DistortedCrystals, int EpochsOfTrueBridges)
{
    /// <summary>The learning rates stay level, and then fall linearly to 0 over this share of the epochs.</summary>
    private const double FallingShare = 2.0 / 3;

    /// <summary>The fit that gives everything but the second opinion.</summary>
    public static Recipe Leading { get; } =
        new(Seed: 0, Epochs: 18, ContextDropout: 0.12f, AtomDropout: 0.06f, DistortedCrystals: 0.25f, EpochsOfTrueBridges: 9);

    /// <summary>The fit whose main network gives the second opinion.</summary>
    public static Recipe Second { get; } =
        new(Seed: 100, Epochs: 27, ContextDropout: 0.2f, AtomDropout: 0.1f, DistortedCrystals: 0.33f, EpochsOfTrueBridges: 0);

    /// <summary>The share of the full learning rates at which they stay level.</summary>
    public float TopPace { get; init; } = 1;

    /// <summary>A short and slow sequel without dropout. It helps the second opinion; the leading fit would only learn by heart.</summary>
    public Recipe Polishing() =>
        new(Seed + Epochs, Epochs: 2, ContextDropout: 0, AtomDropout: 0, DistortedCrystals: 0.25f, EpochsOfTrueBridges: 0)
        {
            TopPace = 0.12f,
        };

    /// <summary>The share of the full learning rates after so many epochs.</summary>
    public float PaceAfter(float done) => TopPace * MathF.Min(1, (Epochs - done) / (float)(Epochs * FallingShare));
}
