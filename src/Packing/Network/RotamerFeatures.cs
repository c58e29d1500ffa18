using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Network;

/// <summary>What the network is told of one rotamer, apart from what its atoms sense.</summary>
internal static class RotamerFeatures
{
    public const int ShapeLength = 32;
    public const int EvidenceLength = 17;

    private const int Harmonics = 3;
    private const int FirstBend = 2 * Harmonics * Conformation.MaxChis;
    private const int FirstScalar = FirstBend + Conformation.Length - Conformation.MaxChis;

    // Each feature is brought to a size of about 1, and is bounded.
    private const float BendUnit = 0.05f;
    private const float ScoreUnit = 3;
    private const float LowestScore = -10;
    private const float Largest = 3;

    // Where each group of the evidence starts.
    private const int Roughly = 0;
    private const int Closely = 4;
    private const int Singly = 8;
    private const int Flipped = 12;
    private const int Mutated = 13;

    private const float RoughWidth = 45 * Angles.Degree;
    private const float CloseWidth = 18 * Angles.Degree;

    /// <summary>The terms that enter the scores as they are, each with one fitted weight.</summary>
    public static (float Score, float Obstacles, float Metals) DirectTerms(in Rotamer rotamer) =>
        (rotamer.Score, -rotamer.ObstacleEnergy, -rotamer.MetalEnergy);

    public static void DescribeShape(AminoAcid kind, in Rotamer rotamer, Span<float> features)
    {
        features.Clear();
        for (int chi = 0; chi < kind.ChiCount; chi++)
        {
            (float Sin, float Cos) first = Angles.SinCos(rotamer.Shape[chi] * (kind.HasSymmetricEnd && chi == kind.ChiCount - 1 ? 2 : 1));
            (float Sin, float Cos) harmonic = first;
            for (int i = 2 * Harmonics * chi; i < 2 * Harmonics * (chi + 1); i += 2)
            {
                (features[i], features[i + 1]) = harmonic;
                harmonic = Angles.Sum(harmonic, first);
            }
        }

        for (int bend = Conformation.MaxChis; bend < Conformation.Length; bend++)
        {
            features[FirstBend + bend - Conformation.MaxChis] = Bounded(rotamer.Shape[bend] / BendUnit);
        }

        features[FirstScalar] = 1;
        features[FirstScalar + 1] = (MathF.Max(rotamer.Score, LowestScore) / ScoreUnit) + 1;
        features[FirstScalar + 2] = (rotamer.LibraryScore / ScoreUnit) + 1;
        features[FirstScalar + 3] = Bounded(rotamer.ObstacleEnergy / ScoreUnit);
        features[FirstScalar + 4] = Bounded(rotamer.MetalEnergy / ScoreUnit);
    }

    /// <summary>How well a shape agrees with the input's side chain.</summary>
    /// <param name="site">A site whose input counts as evidence.</param>
    /// <param name="shape">One of its rotamers.</param>
    /// <param name="features">Zero on entry.</param>
    /// <param name="pulls">Zero on entry. For each χ, the turn to the input's angle, faded out where that is another rotamer's.</param>
    public static void DescribeEvidence(Site site, in Conformation shape, Span<float> features, Span<float> pulls)
    {
        AminoAcid kind = site.Kind;
        InputSideChain input = site.Input!;
        if (input.Kind != kind)
        {
            // The first χ of a β-branched residue names another atom than that of the rest, so any offset may be the telling one.
            float first = Angles.Wrap(input.Shape[0] - shape[0]);
            bool hasSecond = kind.ChiCount > 1 && input.Kind.ChiCount > 1;
            (features[Mutated], features[Mutated + 1]) = Angles.SinCos(first);
            float agreement = features[Mutated + 2] = Agreement(first, RoughWidth);
            features[Mutated + 3] = hasSecond ? agreement * Agreement(kind.Turn(1, shape[1], input.Shape[1]), RoughWidth) : 0;
            return;
        }

        // Both are products over the χ so far: an angle means little beyond one that differs.
        float roughly = 1;
        float closely = 1;
        for (int chi = 0; chi < kind.ChiCount; chi++)
        {
            float turn = kind.Turn(chi, shape[chi], input.Shape[chi]);
            float agreement = Agreement(turn, RoughWidth);
            features[Flipped] = roughly * Agreement(Angles.Wrap(turn + MathF.PI), RoughWidth);
            features[Singly + chi] = agreement;
            features[Roughly + chi] = roughly *= agreement;
            features[Closely + chi] = closely *= Agreement(turn, CloseWidth);
            pulls[chi] = turn * roughly;
        }
    }

    /// <summary>1 / (1 + (turn / width)⁴).</summary>
    private static float Agreement(float turn, float width)
    {
        float square = turn * turn / (width * width);
        return 1 / (1 + (square * square));
    }

    private static float Bounded(float value) => Math.Clamp(value, -Largest, Largest);
}
