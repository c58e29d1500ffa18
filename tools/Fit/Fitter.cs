using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>Fits both networks and the pair potential together, by stochastic gradient descent.</summary>
/// <remarks>
/// Proteins go through the stages in cohorts, one cohort at each stage, so that every batch teaches every stage, on what
/// the present weights make of the stages before. A batch is split between two learners by amino acid, whatever the number of
/// threads, and their gradients are added in a fixed order: the weights depend on the data alone.
/// </remarks>
internal sealed class Fitter
{
    private const int CohortSamples = 18;
    private const int SitesPerRun = 16;
    private const int RunsPerBatch = 96;
    private const int WarmUpSteps = 60;

    /// <summary>The amino acids of the first learner: about half of the work.</summary>
    private const string FirstHalf = "RNDCHILSW";

    private readonly ParallelOptions _parallel;
    private readonly Optimiser _optimiser;
    private readonly Learner[] _learners;

    public Fitter(Recipe recipe, ParallelOptions parallel)
    {
        _parallel = parallel;
        Model = new EnergyModel(recipe.Layout);
        var random = new Random(recipe.Seed + 1);
        StartingWeights.Fill(Model.Screening, random);
        StartingWeights.Fill(Model.Main, random);
        PairPrior.Repulsion().CopyTo(Model.Pairs.Span);
        PairPrior.Mirror(Model.Pairs.Span);
        _optimiser = new Optimiser(Model, parallel);
        _learners = [new(Model, _optimiser.Transposed, recipe), new(Model, _optimiser.Transposed, recipe)];
    }

    public EnergyModel Model { get; }

    public long Steps { get; set; }

    /// <summary>With <see cref="Steps"/>, all that one epoch hands on to the next.</summary>
    public AlignedFloats[] State => [.. Model.Parts, .. _optimiser.Means.Parts, .. _optimiser.Squares.Parts];

    /// <summary>Each stage's mean loss since the last call.</summary>
    public double[] TakeLosses()
    {
        double MeanOf(int stage) =>
            _learners.Sum(learner => learner.Losses[stage].Sum) / _learners.Sum(learner => learner.Losses[stage].Count);
        double[] means = [.. Enumerable.Range(0, NetworkLayout.Stages).Select(MeanOf)];
        Array.ForEach(_learners, learner => Array.Clear(learner.Losses));
        return means;
    }

    /// <param name="samples">One epoch's.</param>
    /// <param name="paceAt">The share of the full learning rates, by the share of the epoch that is done.</param>
    /// <param name="report">Is told the share that is done.</param>
    public void RunEpoch(Sample[] samples, Func<float, float> paceAt, Action<float> report)
    {
        _optimiser.Refresh();
        Sample[][] cohorts = [.. samples.Chunk(CohortSamples)];
        int waves = cohorts.Length + NetworkLayout.Stages - 1;
        var passages = new List<Passage>();
        for (int wave = 0; wave < waves; wave++)
        {
            Sample[] cohort = cohorts.ElementAtOrDefault(wave) ?? [];
            var entering = new Passage[cohort.Length];
            Parallel.For(0, cohort.Length, _parallel, i => entering[i] = new Passage(new Protein(cohort[i]), Model));
            passages.AddRange(entering);
            RunWave(passages, paceAt((float)wave / waves));
            Parallel.ForEach(passages, _parallel, passage => passage.Advance());
            passages.RemoveAll(passage => passage.Stage == NetworkLayout.Stages);
            report((wave + 1f) / waves);
        }
    }

    /// <summary>Visits every site of every protein once. Runs of neighbouring sites stay together, for the cache's sake.</summary>
    private void RunWave(List<Passage> passages, float pace)
    {
        Visit[][] runs = [.. passages.SelectMany(passage => passage.Sites.Select(site => new Visit(passage, site)).Chunk(SitesPerRun))];
        new Random((int)Steps).Shuffle(runs);
        int batches = Math.Max(1, (runs.Length + (RunsPerBatch / 2)) / RunsPerBatch);
        for (int batch = 0; batch < batches; batch++)
        {
            ILookup<int, Visit> halves = runs[(batch * runs.Length / batches)..((batch + 1) * runs.Length / batches)]
                .SelectMany(run => run).ToLookup(visit => FirstHalf.Contains(visit.Site.Kind.Letter) ? 0 : 1);
            Parallel.For(0, _learners.Length, _parallel, i => _learners[i].Learn(halves[i], new Random((int)(2 * Steps) + i)));
            float warmth = MathF.Min(1, (Steps + 1f) / WarmUpSteps);
            _optimiser.Step(Array.ConvertAll(_learners, learner => learner.Gradient), pace * warmth, Steps++);
        }
    }
}
