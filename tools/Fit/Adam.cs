using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SidechainLR.Fit;

/// <summary>Adam with decoupled weight decay (Kingma and Ba 2015; Loshchilov and Hutter 2019).</summary>
internal static class Adam
{
    private const float MeanRate = 0.1f;
    private const float SquareRate = 0.01f;

    // Gradients are sums over a batch. This much keeps a weight that is seldom touched from leaping when it is.
    private const float Floor = 0.03f;

    /// <summary>Moves the weights, but for a tail of fewer than eight.</summary>
    /// <remarks>This is one pass over memory, where TensorPrimitives would make ten.</remarks>
    public static void Step(Span<float> weights, Span<float> gradient, Span<float> means, Span<float> squares, float rate, float decay)
    {
        static Span<Vector256<float>> Lanes(Span<float> values) => MemoryMarshal.Cast<float, Vector256<float>>(values);
        Span<Vector256<float>> w = Lanes(weights), g = Lanes(gradient), mean = Lanes(means), square = Lanes(squares);

        // The tiny terms keep idle averages from decaying into subnormal numbers, which are slow.
        Vector256<float> tiny = Vector256.Create(1e-15f);
        for (int i = 0; i < w.Length; i++)
        {
            mean[i] += (g[i] - mean[i] + tiny) * MeanRate;
            square[i] += ((g[i] * g[i]) - square[i] + tiny) * SquareRate;
            w[i] -= ((mean[i] / (Vector256.Sqrt(square[i]) + Vector256.Create(Floor))) + (w[i] * decay)) * rate;
        }
    }
}
