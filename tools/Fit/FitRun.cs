using System.Diagnostics;
using SidechainLR.Packing.Energy;
using static System.FormattableString;

namespace SidechainLR.Fit;

/// <summary>A whole fit, from a folder of structures to a file of weights.</summary>
internal sealed class FitRun
{
    private const int ReportsPerEpoch = 4;

    private readonly ParallelOptions _parallel;
    private readonly TextWriter _log;
    private readonly Corpus _corpus;

    public FitRun(string folder, int threads, TextWriter log)
    {
        _parallel = new ParallelOptions { MaxDegreeOfParallelism = threads };
        _log = log;
        log.WriteLine($"reading {folder}");
        _corpus = new Corpus(folder, _parallel);
        log.WriteLine($"to fit: {_corpus}");
    }

    public ulong Digest()
    {
        ulong digest = InputDigest.Of(_corpus.Epoch(Recipe.Shipped[0][0], 0), _parallel);
        _log.WriteLine($"digest of the prepared inputs: {digest:x16}");
        return digest;
    }

    /// <summary>Does the fits, or resumes from the checkpoints beside the weights. Cancellation is heeded after each epoch.</summary>
    public void Fit(string weightsPath, Recipe[][] recipes, CancellationToken cancellation = default)
    {
        ulong digest = Digest();
        var checkpoints = new List<Checkpoint>();
        EnergyModel Run(EnergyModel? start, Recipe recipe)
        {
            checkpoints.Add(new Checkpoint($"{weightsPath}.{checkpoints.Count + 1}.checkpoint", digest, recipe));
            _log.WriteLine($"fit {checkpoints.Count} of {recipes.Sum(series => series.Length)}");
            return Fit(recipe, start, checkpoints[^1], cancellation);
        }

        EnergyModel[] models = Array.ConvertAll(recipes, series => series[1..].Aggregate(Run(start: null, series[0]), Run));
        models[0].Others = Array.ConvertAll(models[1..], other => other.Main);
        File.WriteAllBytes(weightsPath, models[0].Save());
        checkpoints.ForEach(checkpoint => checkpoint.Delete());
    }

    /// <summary>Reports χ1 / χ1+2 / all χ on what was left out.</summary>
    public void Validate(string weightsPath)
    {
        var model = EnergyModel.Load(File.ReadAllBytes(weightsPath));
        foreach ((string name, Sample[] samples) in _corpus.LeftOut.Where(set => set.Samples.Length > 0))
        {
            var validation = new Validation(model);
            Array.ForEach(samples, validation.Add);
            _log.WriteLine(string.Join(Environment.NewLine, validation.Report($"left out, {name}")));
        }
    }

    private EnergyModel Fit(Recipe recipe, EnergyModel? start, Checkpoint checkpoint, CancellationToken cancellation)
    {
        int epochs = recipe.Epochs;
        var fitter = new Fitter(recipe, _parallel);
        var dropout = new Dropout(recipe);
        if (start is not null)
        {
            StartingWeights.TakeOver(start, fitter.Model, recipe.DroppedBlock);
            dropout.UndoCompensation(fitter.Model);
        }

        int first = checkpoint.Restore(fitter);
        if (first > 0)
        {
            _log.WriteLine($"resuming after epoch {first}");
        }

        var clock = Stopwatch.StartNew();
        for (int epoch = first; epoch < epochs; epoch++)
        {
            int reports = 0;
            fitter.RunEpoch(_corpus.Epoch(recipe, epoch), share => recipe.PaceAfter(epoch + share), share =>
            {
                if (share * ReportsPerEpoch >= reports + 1)
                {
                    reports++;
                    double minutesLeft = clock.Elapsed.TotalMinutes * (epochs - epoch - share) / (epoch + share - first);
                    string losses = string.Join(' ', fitter.TakeLosses().Select(loss => Invariant($"{loss:F3}")));
                    _log.WriteLine(Invariant($"epoch {epoch + share:F2} of {epochs}: loss by stage {losses}; {minutesLeft:F1} min left"));
                }
            });
            checkpoint.Save(fitter, epoch + 1);
            cancellation.ThrowIfCancellationRequested();
        }

        dropout.Compensate(fitter.Model);
        return fitter.Model;
    }
}
