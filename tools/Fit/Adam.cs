using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>Adam with decoupled weight decay (Kingma and Ba 2015; Loshchilov and Hutter 2019).</summary>
internal sealed class Adam(float[] weights)
{
    private const float MeanRate = 0.1f;
    private const float SquareRate = 0.005f;

    // Gradients are sums over a batch. This much keeps a weight that is seldom touched from leaping when it is.
    private const float Floor = 0.01f;

    private readonly float[] _means = new float[weights.Length];
    private readonly float[] _squares = new float[weights.Length];

    public float[] Gradient { get; } = new float[weights.Length];

    /// <summary>Moves the weights of a range, whose length is a multiple of 8 but for a tail that stays, and clears its gradient.</summary>
    public void Step(Range range, float rate, float decay)
    {
        Span<Vector256<float>> Lanes(float[] values) => MemoryMarshal.Cast<float, Vector256<float>>(values.AsSpan(range));
        Span<Vector256<float>> w = Lanes(weights), g = Lanes(Gradient), means = Lanes(_means), squares = Lanes(_squares);

        // The tiny terms keep idle averages from decaying into subnormal numbers, which are slow.
        Vector256<float> tiny = Vector256.Create(1e-15f);
        for (int i = 0; i < w.Length; i++)
        {
            means[i] += (g[i] - means[i] + tiny) * MeanRate;
            squares[i] += ((g[i] * g[i]) - squares[i] + tiny) * SquareRate;
            w[i] -= ((means[i] / (Vector256.Sqrt(squares[i]) + Vector256.Create(Floor))) + (w[i] * decay)) * rate;
            g[i] = default;
        }
    }
}
