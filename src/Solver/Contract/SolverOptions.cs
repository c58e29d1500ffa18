namespace SidechainLR.Solver;

/// <summary>How the Lagrangian multipliers are found.</summary>
public enum SolverMethod
{
    /// <summary>Multiplier adjustment, then search, to a proof.</summary>
    Adjust,

    /// <summary>Subgradient optimisation on D′, with no search. It usually ends with a small gap.</summary>
    Subgradient,
}

/// <summary>What to solve for, and within which limits.</summary>
public sealed record SolverOptions
{
    /// <summary>The most assignments that a list ever holds.</summary>
    internal const int ListCap = 10_000;

    /// <summary>The method. Default: <see cref="SolverMethod.Adjust"/>.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>When to stop with the best answer so far. Positive; the default, null, is no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The largest gap that counts as a proof, in energy units. Not negative; default 1e-6.</summary>
    public double Tolerance { get; init; } = 1e-6;

    /// <summary>The most threads to use. At least 1, which is the default. A proven answer does not depend on it.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>List this many assignments of lowest energy. From 1 to 10,000; needs <see cref="SolverMethod.Adjust"/>.</summary>
    public int? Top { get; init; }

    /// <summary>
    /// List all assignments within this energy of the optimum, up to 10,000. Not negative; needs <see cref="SolverMethod.Adjust"/>.
    /// </summary>
    public double? Window { get; init; }

    /// <summary>Compute each position's <see cref="Margin"/>. Needs <see cref="SolverMethod.Adjust"/>.</summary>
    public bool Margins { get; init; }

    /// <summary>The subgradient method's first π. Above 0 and at most 2, which is the default.</summary>
    public double InitialStep { get; init; } = 2;

    /// <summary>Subgradient iterations without a better bound after which π halves. At least 1; default 30.</summary>
    public int Patience { get; init; } = 30;

    /// <summary>The π below which the subgradient method stops. Positive; default 0.005.</summary>
    public double StepFloor { get; init; } = 0.005;

    /// <summary>The best assignment and the bound of an earlier solve of the same problem, to continue from.</summary>
    internal Checkpoint? Resume { get; init; }

    /// <summary>Asked before each parallel step: how many of <see cref="Threads"/> are free for this solve right now.</summary>
    internal Func<int>? FreeThreads { get; init; }

    /// <summary>Lends the room for the solver's own tables. The solution does not depend on that room.</summary>
    internal Model.TablePool? Tables { get; init; }

    /// <summary>Asked whether the solve may hold so many bytes beside its energy set. If not, it keeps fewer triangles.</summary>
    internal Func<long, bool>? MayHold { get; init; }

    internal Thresholds Thresholds { get; init; } = new();

    internal TimeProvider Time { get; init; } = TimeProvider.System;

    /// <exception cref="ArgumentException">An option is out of range.</exception>
    internal void Validate()
    {
        Require(Enum.IsDefined(Method), "Method is not a known method.");
        Require(TimeLimit is null || TimeLimit > TimeSpan.Zero, "TimeLimit must be positive.");
        Require(Tolerance >= 0 && double.IsFinite(Tolerance), "Tolerance must be finite and not negative.");
        Require(Threads >= 1, "Threads must be at least 1.");
        Require(Top is null or (>= 1 and <= ListCap), $"Top must be from 1 to {ListCap}.");
        Require(Window is null or (>= 0 and < double.PositiveInfinity), "Window must be finite and not negative.");
        Require(
            Method == SolverMethod.Adjust || (Top is null && Window is null && !Margins),
            "Top, Window and Margins need the Adjust method.");
        Require(InitialStep is > 0 and <= 2, "InitialStep must be above 0 and at most 2.");
        Require(Patience >= 1, "Patience must be at least 1.");
        Require(StepFloor > 0, "StepFloor must be positive.");
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }
}

/// <summary>What an unfinished solve knew: its best assignment, if any, and a lower bound (−∞ for none).</summary>
internal sealed record Checkpoint(IReadOnlyList<int>? Rotamers, double LowerBound);
