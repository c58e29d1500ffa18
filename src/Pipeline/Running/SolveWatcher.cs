using System.Diagnostics;
using SidechainLR.Pipeline.Terminal;
using SidechainLR.Solver;
using SidechainLR.Stages.Store;

namespace SidechainLR.Pipeline.Running;

/// <summary>Follows one solve on the solver's thread: shows its bounds, and saves a checkpoint every few seconds.</summary>
internal sealed class SolveWatcher(RunContext run, Job job, Action<Outcome> save) : IProgress<SolverProgress>
{
    private const int TracePoints = 500;

    // A checkpoint of a large structure builds a model. Spacing them out keeps their cost under a twentieth.
    private const int CostFactor = 20;

    private readonly List<TracePoint> _trace = [];
    private long _lastSaved = Stopwatch.GetTimestamp();
    private TimeSpan _interval = run.Settings.CheckpointInterval;
    private (double Energy, double Bound)? _saved;

    public void Report(SolverProgress value)
    {
        if (value.Best is not { } best)
        {
            return;
        }

        double gap = best.Energy - value.LowerBound;
        string energy = Wording.Energy(job.Problem!.File.Maximise ? -best.Energy : best.Energy);
        run.Flights.Enter(job.Target.Path, $"solving, energy {energy}{(double.IsFinite(gap) ? $", gap {Wording.Energy(gap)}" : "")}");
        Extend(value.Point with { UpperBound = best.Energy });
        if (job.Plan.Proof is null && Stopwatch.GetElapsedTime(_lastSaved) >= _interval && _saved != (best.Energy, value.LowerBound))
        {
            long started = Stopwatch.GetTimestamp();
            Answer checkpoint = run.Answers.Checkpoint(job.Problem, best, [.. _trace]);
            checkpoint.Row.ReadSeconds = job.ReadSeconds;
            save(run.Planner.Replacing(job.Target, checkpoint));
            (_saved, _lastSaved) = ((best.Energy, value.LowerBound), Stopwatch.GetTimestamp());
            _interval = TimeSpan.FromTicks(Math.Max(run.Settings.CheckpointInterval.Ticks, CostFactor * Stopwatch.GetElapsedTime(started).Ticks));
        }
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
