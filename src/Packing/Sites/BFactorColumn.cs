namespace SidechainLR.Packing.Sites;

/// <summary>What a structure's B-factor column holds, judged by its numbers alone: many models have no header.</summary>
internal sealed class BFactorColumn
{
    // As a share of its scale, pLDDT has a median above this. Errors in Å, as RoseTTAFold writes them, do not.
    private const float LeastMedianPlddt = 0.25f;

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
            float scale = values[^1] <= 1 ? 1 : 100;
            PlddtScale = IsPredictors && values[^1] <= scale && Median > LeastMedianPlddt * scale ? scale : 0;
        }
    }

    /// <summary>Over the CA atoms.</summary>
    public float Median { get; }

    /// <summary>It holds a crystal's B-factors.</summary>
    public bool IsThermal { get; }

    /// <summary>It holds pLDDT, or another estimate by a predictor.</summary>
    public bool IsPredictors { get; }

    /// <summary>1 or 100 if it holds pLDDT, and otherwise 0.</summary>
    public float PlddtScale { get; }
}
