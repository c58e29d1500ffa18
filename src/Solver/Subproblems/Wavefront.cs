using SidechainLR.Solver.Control;

namespace SidechainLR.Solver.Subproblems;

/// <summary>Lets threads share a pass in which each position depends on its neighbours that come before it.</summary>
/// <remarks>
/// Positions are begun in order, and a visit awaits such a neighbour only when it needs it. So visits overlap, the
/// result is that of one thread, and the earliest unfinished visit never waits.
/// </remarks>
internal sealed class Wavefront(Subproblem problem, int direction, Action<Position, Wavefront?> visit, Spinner spinner)
{
    private readonly bool[] _visited = new bool[problem.Positions.Count];
    private int _begun;

    /// <summary>Visits every position, forward for a direction of 1 and backward for −1. On one thread there is no wavefront.</summary>
    public static void Run(Subproblem problem, int direction, WorkBudget budget, Action<Position, Wavefront?> visit)
    {
        int count = problem.Positions.Count;
        if (problem.PassWork >= budget.Thresholds.ParallelVisit * count && budget.RepaysThreads(problem.PassWork))
        {
            budget.Share(Math.Min(count, budget.Threads), new Wavefront(problem, direction, visit, budget.Spinner).Advance);
            return;
        }

        for (int step = 0; step < count; step++)
        {
            visit(At(problem, direction, step), null);
        }
    }

    /// <summary>Waits for a neighbour if it comes before the position that is being visited.</summary>
    public void Await(Position neighbour, Position position)
    {
        for (int pauses = 0; (position.Order - neighbour.Order) * direction > 0 && !Volatile.Read(ref _visited[neighbour.Order]); pauses++)
        {
            spinner.Pause(pauses);
        }
    }

    private static Position At(Subproblem problem, int direction, int step) =>
        problem.Positions[direction > 0 ? step : problem.Positions.Count - 1 - step];

    private void Advance(int thread)
    {
        for (int step; (step = Interlocked.Increment(ref _begun) - 1) < _visited.Length;)
        {
            Position position = At(problem, direction, step);
            try
            {
                visit(position, this);
            }
            finally
            {
                Volatile.Write(ref _visited[position.Order], true);
            }

            if (thread > 0 && spinner.CoresAreContested)
            {
                return;
            }
        }
    }
}
