using System.Collections.Concurrent;
using System.Numerics.Tensors;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>
/// Moves the weights down their gradient. The hidden layers' matrices take orthogonalised momentum (Muon; Jordan and others,
/// 2024), which copes with their strongly correlated inputs. Tables, biases and heads take Adam.
/// </summary>
internal sealed class Optimiser(EnergyModel model, ParallelOptions parallel)
{
    private const float MatrixRate = 0.012f;
    private const float Rate = 0.002f;
    private const float RadialRate = 0.003f;
    private const float PairRate = 0.008f;
    private const float Momentum = 0.93f;
    private const float Tiny = 1e-6f;

    // Where a matrix has a copy for each atom type or amino acid, each copy takes a step of its own, and all take a common one.
    // So rare types learn from frequent ones. Both are shares of the matrices' rate.
    private const float OwnStep = 0.5f;
    private const float CommonStep = 0.7f;

    // Regularisation, each as a share of its learning rate.
    private const float MatrixDecay = 0.022f;
    private const float Sharing = 0.03f;
    private const float Decay = 0.03f;
    private const float Smoothing = 0.5f;
    private const int StepsPerRegularising = 8;

    private readonly float[] _repulsion = PairPrior.Repulsion();
    private readonly ConcurrentStack<Matrices> _spareMatrices = [];

    // These three hold a number for each weight, and so have the model's layout.
    public EnergyModel Means { get; } = new(model.Main.Layout);

    public EnergyModel Squares { get; } = new(model.Main.Layout);

    /// <summary>The networks' matrices, each transposed, for the way back.</summary>
    public EnergyModel Transposed { get; } = new(model.Main.Layout);

    /// <summary>To be called after the weights were set from outside.</summary>
    public void Refresh() => ForEachLayer(Transpose);

    /// <summary>Takes one step, and clears the gradients.</summary>
    /// <param name="gradients">Their sum counts.</param>
    /// <param name="pace">The share of the full learning rates.</param>
    /// <param name="step">How many were taken before.</param>
    public void Step(EnergyModel[] gradients, float pace, long step)
    {
        bool regularises = step % StepsPerRegularising == 0;
        if (regularises)
        {
            Regularise(model.Screening, StepsPerRegularising * pace);
            Regularise(model.Main, StepsPerRegularising * pace);
            RegularisePairs(StepsPerRegularising * pace);
        }

        ForEachLayer((stage, layer) =>
        {
            Span<float> gradient = gradients[0].NetworkOf(stage).AllCopies(layer);
            foreach (EnergyModel other in gradients.AsSpan(1))
            {
                MoveInto(other.NetworkOf(stage).AllCopies(layer), gradient);
            }

            if (IsHidden(model.NetworkOf(stage).Layout, layer))
            {
                StepByMuon(stage, layer, gradients[0].NetworkOf(stage), pace * MatrixRate);
            }
            else
            {
                StepByAdam(stage, layer, gradients[0].NetworkOf(stage), pace);
            }

            gradient.Clear();
            Transpose(stage, layer);
        });
        StepPairs(gradients, pace);
    }

    private static void MoveInto(Span<float> part, Span<float> sum)
    {
        TensorPrimitives.Add(sum, part, sum);
        part.Clear();
    }

    private static bool IsHidden(NetworkLayout layout, Layer layer) =>
        layer.Rows > 1 && layer != layout.Radial && layer != layout.Evidence && layer != layout.Head && layer != layout.AtomForce;

    /// <summary>Pulls each knot but the last, which stays 0, towards its neighbours.</summary>
    private static void Smooth(Span<float> knots, int stride, float strength)
    {
        for (int i = 0; i < knots.Length - stride; i++)
        {
            knots[i] += strength * (knots[i < stride ? i : i - stride] + knots[i + stride] - (2 * knots[i]));
        }
    }

    /// <summary>Smooths the radial functions, and draws each layer's copies towards their mean.</summary>
    private static void Regularise(NetworkWeights weights, float pace)
    {
        NetworkLayout layout = weights.Layout;
        for (int type = 0; type < layout.Radial.Copies; type++)
        {
            Smooth(weights[layout.Radial, type], NetworkLayout.Channels, pace * RadialRate * Smoothing);
        }

        foreach (Layer layer in (ReadOnlySpan<Layer>)[layout.AtomIn, layout.AtomOut, layout.AtomForce, layout.Shape, layout.Head])
        {
            float share = pace * MatrixRate * Sharing;
            float[] mean = new float[layer.Rows * layer.Columns];
            for (int copy = 0; copy < layer.Copies; copy++)
            {
                TensorPrimitives.FusedMultiplyAdd(weights[layer, copy], share / layer.Copies, mean, mean);
            }

            for (int copy = 0; copy < layer.Copies; copy++)
            {
                TensorPrimitives.FusedMultiplyAdd(weights[layer, copy], 1 - share, mean, weights[layer, copy]);
            }
        }
    }

    private void ForEachLayer(Action<int, Layer> action)
    {
        // Stage 0 has the screening network, and stage 1 the main one. The largest layers go first, to even out the threads.
        (int Stage, Layer Layer)[] layers =
        [
            .. from stage in Enumerable.Range(0, 2)
               from layer in model.NetworkOf(stage).Layout.Layers
               orderby layer.End - layer.Offset descending
               select (stage, layer),
        ];
        OrderablePartitioner<(int Stage, Layer Layer)> oneByOne = Partitioner.Create(layers, EnumerablePartitionerOptions.NoBuffering);
        Parallel.ForEach(oneByOne, parallel, entry => action(entry.Stage, entry.Layer));
    }

    private void Transpose(int stage, Layer layer)
    {
        NetworkWeights weights = model.NetworkOf(stage);
        bool isFollowedBack = layer.Rows > 1 && layer != weights.Layout.Radial && layer != weights.Layout.Shape;
        for (int copy = 0; isFollowedBack && copy < layer.Copies; copy++)
        {
            Matrices.Transpose(weights[layer, copy], layer.Rows, Transposed.NetworkOf(stage)[layer, copy]);
        }
    }

    private void StepByAdam(int stage, Layer layer, NetworkWeights gradient, float pace)
    {
        NetworkWeights weights = model.NetworkOf(stage);
        bool isRadial = layer == weights.Layout.Radial;
        float rate = pace * (isRadial ? RadialRate : Rate);
        float decay = layer == weights.Layout.Direct ? 0 : Decay;
        for (int copy = 0; copy < layer.Copies; copy++)
        {
            if (isRadial)
            {
                gradient[layer, copy][^NetworkLayout.Channels..].Clear();
            }

            Span<float> means = Means.NetworkOf(stage)[layer, copy];
            Adam.Step(weights[layer, copy], gradient[layer, copy], means, Squares.NetworkOf(stage)[layer, copy], rate, decay);
        }
    }

    private void StepByMuon(int stage, Layer layer, NetworkWeights gradient, float rate)
    {
        NetworkWeights weights = model.NetworkOf(stage);
        Matrices matrices = _spareMatrices.TryPop(out Matrices? spare) ? spare : new Matrices();
        bool hasCopies = layer.Copies > 1;
        float ownRate = hasCopies ? rate * OwnStep : rate;
        float[] common = hasCopies ? new float[layer.Rows * layer.Columns] : [];
        for (int copy = 0; copy < layer.Copies; copy++)
        {
            // Nesterov's form: the step looks one more gradient ahead. The tiny term keeps idle entries from becoming subnormal.
            Span<float> step = gradient[layer, copy];
            Span<float> means = Means.NetworkOf(stage)[layer, copy];
            TensorPrimitives.FusedMultiplyAdd(means, Momentum, step, means);
            TensorPrimitives.Add(means, Tiny, means);
            TensorPrimitives.FusedMultiplyAdd(means, Momentum, step, step);
            if (hasCopies)
            {
                TensorPrimitives.Add(common, step, common);
            }

            matrices.Orthogonalise(step, layer.Rows);
            TensorPrimitives.Multiply(weights[layer, copy], 1 - (rate * MatrixDecay), weights[layer, copy]);
            TensorPrimitives.FusedMultiplyAdd(step, -ownRate, weights[layer, copy], weights[layer, copy]);
        }

        if (hasCopies)
        {
            matrices.Orthogonalise(common, layer.Rows);
            for (int copy = 0; copy < layer.Copies; copy++)
            {
                TensorPrimitives.FusedMultiplyAdd(common, -rate * CommonStep, weights[layer, copy], weights[layer, copy]);
            }
        }

        _spareMatrices.Push(matrices);
    }

    private void StepPairs(EnergyModel[] gradients, float pace)
    {
        Span<float> gradient = gradients[0].Pairs.Span;
        foreach (EnergyModel other in gradients.AsSpan(1))
        {
            MoveInto(other.Pairs.Span, gradient);
        }

        for (int last = PairPotential.Knots - 1; last < gradient.Length; last += PairPotential.Knots)
        {
            gradient[last] = 0;
        }

        Adam.Step(model.Pairs.Span, gradient, Means.Pairs.Span, Squares.Pairs.Span, pace * PairRate, decay: 0);
        gradient.Clear();
        PairPrior.Mirror(model.Pairs.Span);
    }

    /// <summary>Draws the pair potential back to a plain repulsion, and smooths what it adds to that.</summary>
    private void RegularisePairs(float pace)
    {
        Span<float> pairs = model.Pairs.Span;
        TensorPrimitives.Subtract(pairs, _repulsion, pairs);
        TensorPrimitives.Multiply(pairs, 1 - (pace * PairRate * Decay), pairs);
        for (int start = 0; start < pairs.Length; start += PairPotential.Knots)
        {
            Smooth(pairs.Slice(start, PairPotential.Knots), 1, pace * PairRate * Smoothing);
        }

        TensorPrimitives.Add(pairs, _repulsion, pairs);
    }
}
