namespace SidechainLR.Solver;

/// <summary>How far a solve got.</summary>
public enum SolveStatus
{
    /// <summary>Proven: the best energy is within the tolerance of the lower bound.</summary>
    Optimal,

    /// <summary>Stopped with an allowed assignment, short of a proof.</summary>
    Feasible,

    /// <summary>Stopped before any allowed assignment was found.</summary>
    Unknown,

    /// <summary>Proven: every assignment is forbidden.</summary>
    Infeasible,
}

/// <summary>Why a solve ended.</summary>
public enum StopReason
{
    /// <summary>All that was asked for is done, or the subgradient method met one of its stopping rules.</summary>
    Finished,

    /// <summary>The time limit passed.</summary>
    TimeLimit,

    /// <summary>The caller cancelled.</summary>
    Cancelled,
}

/// <summary>Whether <see cref="Solution.Ranked"/> holds all that was asked for.</summary>
public enum ListStatus
{
    /// <summary>It does.</summary>
    Complete,

    /// <summary>The window holds more than 10,000 assignments; the list has the lowest 10,000.</summary>
    Capped,

    /// <summary>The solve stopped early; assignments may be missing anywhere in the list.</summary>
    Unfinished,
}

/// <summary>One rotamer for each position, and their energy.</summary>
public sealed class Assignment
{
    internal Assignment(int[] rotamers, double energy)
    {
        Choice = rotamers;
        Energy = energy;
    }

    /// <summary>The 0-based rotamer at each position.</summary>
    public IReadOnlyList<int> Rotamers => Choice;

    /// <summary>The energy, summed in double precision from the energy set's own values.</summary>
    public double Energy { get; }

    internal int[] Choice { get; }
}

/// <summary>What the best assignment with another rotamer at one position costs extra.</summary>
public sealed class Margin
{
    internal Margin(int position, double? extraEnergy, int? runnerUp)
    {
        Position = position;
        ExtraEnergy = extraEnergy;
        RunnerUp = runnerUp;
    }

    /// <summary>The 0-based position.</summary>
    public int Position { get; }

    /// <summary>The extra energy, or null where no allowed assignment has another rotamer.</summary>
    public double? ExtraEnergy { get; }

    /// <summary>The rotamer of that assignment, or null where there is none.</summary>
    public int? RunnerUp { get; }
}

/// <summary>The state of a solve: both bounds are the best so far for the whole problem.</summary>
public sealed class SolverProgress
{
    internal SolverProgress(TracePoint point, Assignment? best)
    {
        Point = point;
        Best = best;
    }

    /// <summary>No allowed assignment has a lower energy. −∞ until a bound is known.</summary>
    public double LowerBound => Point.LowerBound;

    /// <summary>The best allowed assignment so far, if any.</summary>
    public Assignment? Best { get; }

    /// <summary>The time spent solving.</summary>
    public TimeSpan Elapsed => TimeSpan.FromSeconds(Point.Seconds);

    internal TracePoint Point { get; }

    /// <summary>Triangles are raising the bound.</summary>
    internal bool WithTriangles { get; init; }
}

/// <summary>The answer to an <see cref="EnergySet"/>.</summary>
public sealed class Solution
{
    internal Solution()
    {
    }

    /// <summary>How far the solve got.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>Why it ended.</summary>
    public StopReason StopReason { get; internal init; }

    /// <summary>The best allowed assignment found, if any.</summary>
    public Assignment? Best => Ranked.Count > 0 ? Ranked[0] : null;

    /// <summary>No allowed assignment has a lower energy: +∞ if there is none, −∞ if no bound was reached.</summary>
    public double LowerBound { get; internal init; }

    /// <summary>Distinct assignments in order of energy: the best alone, unless a top or a window was asked for.</summary>
    public IReadOnlyList<Assignment> Ranked { get; internal init; } = [];

    /// <summary>Whether <see cref="Ranked"/> holds all that was asked for.</summary>
    public ListStatus RankedStatus { get; internal init; }

    /// <summary>The margins, if asked for, by position. A solve that stopped early lists only those it had proven.</summary>
    public IReadOnlyList<Margin> Margins { get; internal init; } = [];

    /// <summary>At most about 500 points; the last agrees with this solution.</summary>
    internal IReadOnlyList<TracePoint> Trace { get; init; } = [];

    internal SolveStatistics Statistics { get; init; } = new();
}

/// <summary>A row of the convergence trace. A bound not yet known is infinite; only the subgradient method has a step (π).</summary>
internal readonly record struct TracePoint(long Iteration, double LowerBound, double UpperBound, double? Step, double Seconds);

/// <summary>Sizes and times of one solve.</summary>
internal sealed record SolveStatistics
{
    public int RotamersAfterDee { get; init; }

    /// <summary>|D′|: rotamer pairs that have a variable in the paper's program, after dead-end elimination.</summary>
    public long DPrimePairs { get; init; }

    /// <summary>Pairs of positions that are in each other's N⁺.</summary>
    public int NPlusPairs { get; init; }

    public long Iterations { get; init; }

    public double PruneSeconds { get; init; }

    public double BuildSeconds { get; init; }

    public double SolveSeconds { get; init; }
}
