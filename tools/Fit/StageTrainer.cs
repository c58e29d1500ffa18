using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Fit;

/// <summary>What a network is fitted to do.</summary>
internal enum Stage
{
    /// <summary>Rate and move all rotamers.</summary>
    Move,

    /// <summary>Rate them, both alone and together with the pair potential, which is fitted with it.</summary>
    Score,

    /// <summary>Move the chosen rotamer.</summary>
    Refine,
}

/// <summary>Fits one network by stochastic gradient descent, on one thread and from a seeded generator.</summary>
internal sealed class StageTrainer
{
    private const int Batch = 64;
    private const int StepsPerRegularising = 16;
    private const float Rate = 0.003f;
    private const float RadialRate = 0.002f;
    private const float PairRate = 0.006f;

    // Regularisation, each as a share of its learning rate.
    private const float Decay = 0.08f;
    private const float Sharing = 0.15f;
    private const float Smoothing = 0.5f;

    /// <summary>The weight of the angles' loss, beside 1 for the probabilities'.</summary>
    private const float MoveWeight = 2;

    /// <summary>A rotamer whose derivatives are smaller is followed back only now and then, and scaled up when it is.</summary>
    private const float SmallDerivative = 0.05f;

    private readonly RotamerNetwork _network = new();
    private readonly Stage _stage;
    private readonly float[] _weights;
    private readonly float[] _pairs;
    private readonly float[] _repulsion = PairTerms.Repulsion();
    private readonly Adam _optimiser;
    private readonly Adam _pairOptimiser;
    private readonly Backpropagation _backward;
    private readonly Random _random;

    public StageTrainer(Stage stage, float[] weights, float[] pairs, Random random)
    {
        (_stage, _weights, _pairs, _random) = (stage, weights, pairs, random);
        (_optimiser, _pairOptimiser) = (new Adam(weights), new Adam(pairs));
        _backward = new Backpropagation(_network, weights, _optimiser.Gradient);
    }

    /// <summary>The learning rate rises over the first 2% of the steps, then falls linearly to 0.</summary>
    public void Train(Example[] examples, int epochs, Action<int, double> report)
    {
        (long seen, long total) = (0, (long)epochs * examples.Length);
        for (int epoch = 1; epoch <= epochs; epoch++)
        {
            _random.Shuffle(examples);
            double loss = 0;
            foreach (Example example in examples)
            {
                loss += Visit(example);
                if (++seen % Batch == 0)
                {
                    float progress = (float)seen / total;
                    Step(MathF.Min(progress * 50, 1 - progress), regularise: seen % (Batch * StepsPerRegularising) == 0);
                }
            }

            report(epoch, loss / examples.Length);
        }
    }

    /// <summary>Sets the derivatives of −Σ target · ln softmax(scores) by one output, and returns that loss.</summary>
    private static float CrossEntropy(Span<float> scores, ReadOnlySpan<float> targets, Span<float> derivatives, int output)
    {
        RotamerRounds.Normalise(scores);
        float loss = 0;
        for (int r = 0; r < scores.Length; r++)
        {
            loss -= targets[r] * scores[r];
            derivatives[(r * Outputs) + output] = (float)Math.Exp(scores[r]) - targets[r];
        }

        return loss;
    }

    /// <summary>Pulls each knot but the last, which stays 0, towards its neighbours.</summary>
    private static void Smooth(Span<float> knots, int stride, float strength)
    {
        for (int i = 0; i < knots.Length - stride; i++)
        {
            knots[i] += strength * (knots[i < stride ? i : i - stride] + knots[i + stride] - (2 * knots[i]));
        }
    }

    private float Visit(Example example)
    {
        Site site = example.Site;
        ReadOnlySpan<Rotamer> rotamers = _stage == Stage.Refine ? site.Rotamers.AsSpan(example.Protein.Choices[site.Index], 1) : site.Rotamers;
        _network.Evaluate(_weights, site, rotamers, example.Protein.Cloud);
        Span<float> targets = stackalloc float[rotamers.Length];
        Span<float> scores = stackalloc float[rotamers.Length];
        Span<float> derivatives = stackalloc float[rotamers.Length * Outputs];
        float sum = 0;
        for (int r = 0; r < rotamers.Length; r++)
        {
            sum += targets[r] = example.Likeness(rotamers[r].Shape);
            scores[r] = rotamers[r].Score + _network.OutputsOf(r)[Marginal];
        }

        float loss = 0;
        for (int r = 0; r < rotamers.Length; r++)
        {
            targets[r] /= sum;
            loss += _stage != Stage.Score && targets[r] > 0.02f ? Move(example, rotamers[r].Shape, r, targets[r], derivatives[(r * Outputs)..]) : 0;
        }

        loss += CrossEntropy(scores, targets, derivatives, Marginal);
        if (_stage == Stage.Score)
        {
            for (int r = 0; r < rotamers.Length; r++)
            {
                scores[r] = rotamers[r].Score + _network.OutputsOf(r)[Conditional] - PairTerms.Energy(example.PairTerms[r], _pairs);
            }

            loss += CrossEntropy(scores, targets, derivatives, Conditional);
        }

        Learn(example, derivatives);
        return loss;
    }

    /// <summary>Σ ln(1 + (miss / scale)²) over the angles: a far miss is another rotamer's business, and pulls little.</summary>
    private float Move(Example example, in Conformation shape, int rotamer, float target, Span<float> derivatives)
    {
        AminoAcid kind = example.Site.Kind;
        float loss = 0;
        float weight = target * MoveWeight;
        float bendWeight = weight / 3;
        for (int angle = 0; angle < Conformation.Length; angle = angle + 1 == kind.ChiCount ? Conformation.MaxChis : angle + 1)
        {
            bool isChi = angle < Conformation.MaxChis;
            float scale = (isChi ? 20 : 4) * Angles.Degree;
            float miss = kind.Turn(angle, example.Native[angle], shape[angle] + (StepOf(angle) * _network.OutputsOf(rotamer)[angle])) / scale;
            loss += (isChi ? weight : bendWeight) * (float)Math.Log(1 + (miss * miss));
            derivatives[angle] = (isChi ? weight : bendWeight) * 2 * miss / (1 + (miss * miss)) * StepOf(angle) / scale;

            // Beyond a χ in the wrong well, the true angles say nothing about this rotamer.
            if (isChi && MathF.Abs(kind.Turn(angle, example.Native[angle], shape[angle])) > 70 * Angles.Degree)
            {
                derivatives[angle] = 0;
                (weight, bendWeight) = (0, angle == 0 ? 0 : bendWeight);
            }
        }

        return loss;
    }

    private void Learn(Example example, Span<float> derivatives)
    {
        for (int r = 0; r < derivatives.Length / Outputs; r++)
        {
            Span<float> own = derivatives.Slice(r * Outputs, Outputs);
            if (_stage == Stage.Score)
            {
                PairTerms.AddGradient(example.PairTerms[r], -own[Conditional], _pairOptimiser.Gradient);
            }

            float size = 0;
            foreach (float derivative in own)
            {
                size += MathF.Abs(derivative);
            }

            if (_random.NextSingle() * SmallDerivative < size)
            {
                foreach (ref float derivative in own)
                {
                    derivative *= MathF.Max(1, SmallDerivative / size);
                }

                _backward.AddRotamer(example.Site, r, own);
            }
        }

        _backward.AddContext(example.Site);
    }

    private void Step(float pace, bool regularise)
    {
        for (int type = 0; type < AtomTypes.Count; type++)
        {
            Radial.Of(_optimiser.Gradient, type)[^Channels..].Clear();
        }

        _optimiser.Step(..Radial.End, pace * RadialRate, Decay);
        _optimiser.Step(Radial.End.., pace * Rate, Decay);
        if (_stage == Stage.Score)
        {
            for (int last = PairPotential.Knots - 1; last < _pairs.Length; last += PairPotential.Knots)
            {
                _pairOptimiser.Gradient[last] = 0;
            }

            _pairOptimiser.Step(.., pace * PairRate, 0);
        }

        if (regularise)
        {
            Regularise(StepsPerRegularising * pace);
        }
    }

    /// <summary>Smooths the radial functions, draws each layer's copies towards their mean, and the pair potential towards its start.</summary>
    private void Regularise(float pace)
    {
        for (int type = 0; type < AtomTypes.Count; type++)
        {
            Smooth(Radial.Of(_weights, type), Channels, pace * RadialRate * Smoothing);
        }

        foreach (Layer layer in (ReadOnlySpan<Layer>)[AtomIn, AtomOut, AtomForce, Shape, Head])
        {
            float[] mean = new float[layer.Rows * layer.Columns];
            for (int copy = 0; copy < layer.Copies; copy++)
            {
                Dense.AddScaled(1f / layer.Copies, layer.Of(_weights, copy), mean);
            }

            for (int copy = 0; copy < layer.Copies; copy++)
            {
                Dense.AddScaled(-pace * Rate * Sharing, layer.Of(_weights, copy), layer.Of(_weights, copy));
                Dense.AddScaled(pace * Rate * Sharing, mean, layer.Of(_weights, copy));
            }
        }

        Span<float> change = stackalloc float[PairPotential.Knots];
        for (int start = 0; _stage == Stage.Score && start < _pairs.Length; start += PairPotential.Knots)
        {
            for (int knot = 0; knot < change.Length; knot++)
            {
                change[knot] = (_pairs[start + knot] - _repulsion[start + knot]) * (1 - (pace * PairRate * Decay));
            }

            Smooth(change, 1, pace * PairRate * Smoothing);
            for (int knot = 0; knot < change.Length; knot++)
            {
                _pairs[start + knot] = _repulsion[start + knot] + change[knot];
            }
        }
    }
}
