namespace SidechainLR.Packing.Sites;

/// <summary>What a structure's B-factor column holds, judged by its numbers alone: many models have no header.</summary>
internal sealed class BFactorColumn
{
    // As a share of its scale, pLDDT has a median above this.
    private const float LeastMedianPlddt = 0.25f;

    // Errors in Å, as RoseTTAFold writes them, start at about 0.5. Their long tail is towards high values, and pLDDT's towards low ones.
    private const float LeastError = 0.45f;
    private const float LargestMedianError = 5;

    // In a crystal a side chain's tip is hotter than its CA. Predictors give it the same confidence, or less.
    private const float LeastShareOfHotTips = 0.55f;

    /// <param name="inputs">At least one.</param>
    public BFactorColumn(InputSideChain[] inputs)
    {
        float[] values = Array.ConvertAll(inputs, input => input.AlphaBFactor);
        Array.Sort(values);
        Median = values[values.Length / 2];
        if (values[0] >= 0 && values[0] < values[^1] && Median > 0)
        {
            IsThermal = inputs.Count(input => input.TipBFactor > input.AlphaBFactor) > LeastShareOfHotTips * inputs.Length;
            IsPredictors = !IsThermal;

            // A crystal's B-factors can be as small as errors, but differ within a residue.
            bool isByResidue = Array.TrueForAll(inputs, input => input.TipBFactor == input.AlphaBFactor);
            HoldsErrors = isByResidue && values[0] >= LeastError && Median <= LargestMedianError && values.Average() > Median;
            float scale = values[^1] <= 1 ? 1 : 100;
            PlddtScale = IsPredictors && !HoldsErrors && values[^1] <= scale && Median > LeastMedianPlddt * scale ? scale : 0;
        }
    }

    /// <summary>Over the CA atoms.</summary>
    public float Median { get; }

    /// <summary>It holds a crystal's B-factors.</summary>
    public bool IsThermal { get; }

    /// <summary>It holds pLDDT, or another estimate by a predictor.</summary>
    public bool IsPredictors { get; }

    /// <summary>It holds a predictor's estimate of each residue's error, in Å.</summary>
    public bool HoldsErrors { get; }

    /// <summary>1 or 100 if it holds pLDDT, and otherwise 0.</summary>
    public float PlddtScale { get; }
}
