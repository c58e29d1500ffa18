using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Fit;

/// <summary>One site of a protein, at the stage that the protein has reached.</summary>
internal readonly record struct Visit(Passage Passage, Site Site);

/// <summary>Takes sites through their stage as the product does, and adds up the gradient of their loss. For one thread.</summary>
internal sealed class Learner
{
    /// <summary>The weight of the χ angles' loss, beside 1 for the probabilities'. That of a bond angle is a third of it.</summary>
    private const float MoveWeight = 2;
    private const float ChiScale = 20 * Angles.Degree;
    private const float BendScale = 4 * Angles.Degree;
    private const float OtherWell = 70 * Angles.Degree;
    private const float LeastTargetToMove = 0.02f;

    /// <summary>A rotamer whose derivatives are smaller is followed back only now and then, and scaled up when it is.</summary>
    private const float SmallDerivative = 0.1f;

    private readonly EnergyModel _model;
    private readonly Dropout _dropout;
    private readonly Workspace _workspace;
    private readonly Backpropagation _screening;
    private readonly Backpropagation _main;
    private readonly PairTerms _pairTerms = new();

    public Learner(EnergyModel model, EnergyModel transposed, Recipe recipe)
    {
        _model = model;
        Gradient = new EnergyModel(model.Main.Layout);
        _dropout = new Dropout(recipe);
        _workspace = new Workspace(new RotamerNetwork(isForFitting: true) { Dropout = _dropout });
        _screening = new Backpropagation(_workspace.Network, transposed.Screening, Gradient.Screening);
        _main = new Backpropagation(_workspace.Network, transposed.Main, Gradient.Main);
    }

    public EnergyModel Gradient { get; }

    /// <summary>For each stage, the sum of the sites' losses and their number, since they were last cleared.</summary>
    public (double Sum, int Count)[] Losses { get; } = new (double, int)[Stages];

    public void Learn(IEnumerable<Visit> visits, Random random)
    {
        _dropout.Random = random;
        foreach (IGrouping<bool, Visit> ofNetwork in visits.GroupBy(visit => visit.Passage.Stage == 0))
        {
            Visit[] sorted = [.. ofNetwork.OrderBy(visit => visit.Site.BatchKey)];
            Query[] queries = Array.ConvertAll(sorted, visit => visit.Passage.Ask(visit.Site));
            Backpropagation backward = ofNetwork.Key ? _screening : _main;
            for (int first = 0; first < sorted.Length; first += _workspace.Network.Queries.Count)
            {
                int count = _workspace.Network.Evaluate(_model.NetworkOf(queries[first].Stage), queries.AsSpan(first));
                for (int query = 0; query < count; query++)
                {
                    Passage passage = sorted[first + query].Passage;
                    if (passage.Protein.Natives[sorted[first + query].Site.Index] is { } native)
                    {
                        Compare(passage, query, native, backward, random);
                    }
                }

                backward.Run();
                for (int query = 0; query < count; query++)
                {
                    sorted[first + query].Passage.Conclude(sorted[first + query].Site, _workspace.Network.FirstRowOf(query), _workspace);
                }
            }
        }
    }

    /// <summary>Returns −Σ target · ln softmax(scores), and turns the scores into its derivatives by them.</summary>
    private static float CrossEntropy(Span<float> scores, ReadOnlySpan<float> targets)
    {
        RotamerRounds.Normalise(scores);
        float loss = 0;
        for (int r = 0; r < scores.Length; r++)
        {
            loss -= targets[r] * scores[r];
            scores[r] = (float)Math.Exp(scores[r]) - targets[r];
        }

        return loss;
    }

    /// <summary>Σ ln(1 + (miss / scale)²) over the angles: a far miss is another rotamer's business, and pulls little.</summary>
    private static float Move(
        AminoAcid kind, in Conformation shape, in Conformation native, ReadOnlySpan<float> outputs, float target, Span<float> byOutputs)
    {
        float loss = 0;
        float chiWeight = target * MoveWeight;
        float bendWeight = chiWeight / 3;
        for (int angle = 0; angle < Conformation.Length; angle = angle + 1 == kind.ChiCount ? Conformation.MaxChis : angle + 1)
        {
            // From a χ in the wrong well on, the true angles say nothing about this rotamer.
            bool isChi = angle < Conformation.MaxChis;
            if (isChi && MathF.Abs(kind.Turn(angle, native[angle], shape[angle])) > OtherWell)
            {
                chiWeight = 0;
                bendWeight = angle == 0 ? 0 : bendWeight;
            }

            float scale = isChi ? ChiScale : BendScale;
            float weight = isChi ? chiWeight : bendWeight;
            float miss = kind.Turn(angle, native[angle], shape[angle] + (StepOf(angle) * outputs[angle])) / scale;
            loss += weight * (float)Math.Log(1 + (miss * miss));
            byOutputs[angle] = weight * 2 * miss / (1 + (miss * miss)) * StepOf(angle) / scale;
        }

        return loss;
    }

    private static void FollowBack(Backpropagation backward, int query, int row, Span<float> byOutputs, Random random)
    {
        float size = 0;
        foreach (float derivative in byOutputs)
        {
            size += MathF.Abs(derivative);
        }

        if (random.NextSingle() * SmallDerivative < size)
        {
            foreach (ref float derivative in byOutputs)
            {
                derivative *= MathF.Max(1, SmallDerivative / size);
            }

            backward.Add(query, row, byOutputs);
        }
    }

    private void Compare(Passage passage, int query, in Conformation native, Backpropagation backward, Random random)
    {
        RotamerNetwork network = _workspace.Network;
        (Site site, Rotamer[] rotamers, int stage, _, _) = network.Queries[query];
        int firstRow = network.FirstRowOf(query);
        Span<float> targets = stackalloc float[rotamers.Length];
        Span<float> marginal = stackalloc float[rotamers.Length];
        Span<float> conditional = stackalloc float[rotamers.Length];
        float sum = 0;
        for (int r = 0; r < rotamers.Length; r++)
        {
            sum += targets[r] = Protein.Likeness(site.Kind, rotamers[r].Shape, native);
            marginal[r] = network.OutputsOf(firstRow + r)[Marginal];
            conditional[r] = passage.TrueNeighbours is null ? 0 : network.OutputsOf(firstRow + r)[Conditional];
        }

        foreach (ref float target in targets)
        {
            target /= sum;
        }

        float loss = CrossEntropy(marginal, targets);
        if (passage.TrueNeighbours is { } placed)
        {
            _pairTerms.Collect(site, placed);
            _pairTerms.SubtractEnergies(_model.Pairs.Span, conditional);
            loss += CrossEntropy(conditional, targets);
            _pairTerms.AddGradient(conditional, Gradient.Pairs.Span);
        }

        Span<float> byOutputs = stackalloc float[Outputs];
        for (int r = 0; r < rotamers.Length; r++)
        {
            byOutputs.Clear();
            byOutputs[Marginal] = marginal[r];
            byOutputs[Conditional] = conditional[r];
            if (targets[r] > LeastTargetToMove)
            {
                loss += Move(site.Kind, rotamers[r].Shape, native, network.OutputsOf(firstRow + r), targets[r], byOutputs);
            }

            FollowBack(backward, query, firstRow + r, byOutputs, random);
        }

        Losses[stage].Sum += loss;
        Losses[stage].Count++;
    }
}
