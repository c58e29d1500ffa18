using System.Diagnostics;
using SidechainLR.Packing.Energy;
using static System.FormattableString;

namespace SidechainLR.Fit;

/// <summary>A whole fit, from a folder of structures to a file of weights.</summary>
internal sealed class FitRun
{
    /// <summary>The learning rates stay level, and then fall linearly to 0 over this many last epochs.</summary>
    private const int FallingEpochs = 12;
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
        ulong digest = InputDigest.Of(_corpus.Epoch(0), _parallel);
        _log.WriteLine($"digest of the prepared inputs: {digest:x16}");
        return digest;
    }

    /// <summary>Fits, or resumes from the checkpoint beside the weights' file. Cancellation is heeded after each checkpoint.</summary>
    public void Fit(string weightsPath, int epochs, CancellationToken cancellation = default)
    {
        float PaceAfter(float done) => MathF.Min(1, (epochs - done) / Math.Min(epochs, FallingEpochs));
        var checkpoint = new Checkpoint($"{weightsPath}.checkpoint", Digest(), done => PaceAfter(done));
        var fitter = new Fitter(_parallel);
        int first = checkpoint.Restore(fitter);
        if (first > 0)
        {
            _log.WriteLine($"resuming after epoch {first}");
        }

        var clock = Stopwatch.StartNew();
        for (int epoch = first; epoch < epochs; epoch++)
        {
            int reports = 0;
            fitter.RunEpoch(_corpus.Epoch(epoch), share => PaceAfter(epoch + share), share =>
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

        Dropout.Compensate(fitter.Model.Screening);
        Dropout.Compensate(fitter.Model.Main);
        File.WriteAllBytes(weightsPath, fitter.Model.Save());
        checkpoint.Delete();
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
}
