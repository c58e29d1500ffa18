using System.Diagnostics;
using SidechainLR.Solver;
using SidechainLR.Store;

namespace SidechainLR.Stages.Running;

/// <summary>Follows one solve on the solver's thread: shows its bounds, and saves a checkpoint every few seconds.</summary>
internal sealed class SolveWatcher(RunContext run, Job job, Action<StoreUpdate> save) : IProgress<SolverProgress>
{
    private const int TracePoints = 500;

    // A checkpoint of a large structure builds a model. Spacing them out keeps their cost under a twentieth.
    private const int CostFactor = 20;

    private readonly List<TracePoint> _trace = [];
    private long _lastSaved = Stopwatch.GetTimestamp();
    private TimeSpan _interval = run.CheckpointInterval;
    private (double Energy, double Bound)? _saved;

    public void Report(SolverProgress value)
    {
        if (value.Best is not { } best)
        {
            return;
        }

        double gap = best.Energy - value.LowerBound;
        string energy = StoreText.Energy(job.Input!.Named.Maximise ? -best.Energy : best.Energy);
        string openGap = double.IsFinite(gap) ? $", gap {StoreText.Energy(gap)}" : "";
        string phase = value.WithTriangles ? "solving with triangles" : "solving";
        run.ActiveTargets.Enter(job.Target.Label, $"{phase}, energy {energy}{openGap}");
        Extend(value.Point with { UpperBound = best.Energy });

        bool isDue = Stopwatch.GetElapsedTime(_lastSaved) >= _interval && _saved != (best.Energy, value.LowerBound);
        if (isDue && job.Decision.Proof is null)
        {
            SaveCheckpoint(best);
            _saved = (best.Energy, value.LowerBound);
        }
    }

    private void SaveCheckpoint(Assignment best)
    {
        long started = Stopwatch.GetTimestamp();
        Answer checkpoint = run.Answers.Checkpoint(job.Input!, best, [.. _trace]);
        checkpoint.Row.ReadSeconds = job.ReadSeconds;
        save(run.Updates.Replacing(job.Target, checkpoint));
        _lastSaved = Stopwatch.GetTimestamp();
        _interval = TimeSpan.FromTicks(Math.Max(run.CheckpointInterval.Ticks, CostFactor * Stopwatch.GetElapsedTime(started).Ticks));
    }

    private void Extend(TracePoint point)
    {
        if (_trace.Count == TracePoints)
        {
            List<TracePoint> everyOther = [.. _trace.Where((_, index) => index % 2 == 0)];
            _trace.Clear();
            _trace.AddRange(everyOther);
        }

        _trace.Add(point);
    }
}
