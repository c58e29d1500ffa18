using System.Runtime.InteropServices;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Alternatives;

/// <summary>The K lowest assignments, or all within a window, given the proven optimum.</summary>
internal sealed class Ranking
{
    /// <summary>An assignment that is exactly at the window's edge in decimals belongs to it, whatever binary makes of that.</summary>
    private const double EdgeSlack = 1e-9;

    /// <summary>Above this many entries, narrow windows are tried first: a search is slow until its list is full.</summary>
    private const long LargeProblem = 50_000;

    private readonly SolveState _solve;
    private readonly Assignment _optimum;
    private readonly int _most;
    private readonly double _window;
    private readonly HashSet<int[]> _seen;
    private List<Assignment> _listed;

    private Ranking(SolveState solve, Assignment optimum)
    {
        _solve = solve;
        _optimum = optimum;
        _listed = [optimum];
        _seen = new HashSet<int[]>(EqualityComparer<int[]>.Create((one, other) => one.AsSpan().SequenceEqual(other), HashOf))
        {
            optimum.Choice,
        };

        // One more than the cap tells a window that was cut from one that just fits.
        _most = solve.Options.Top ?? (SolverOptions.ListCap + 1);
        _window = (solve.Options.Window ?? double.PositiveInfinity) + EdgeSlack + (CappedEnergies.LastBits * Math.Abs(optimum.Energy));
    }

    private WorkBudget Budget => _solve.Budget;

    /// <summary>How far above the optimum an assignment could still enter the list.</summary>
    private double Wanted => _listed.Count == _most ? _listed[^1].Energy - _optimum.Energy : _window;

    public static (List<Assignment> Ranked, ListStatus Status) List(SolveState solve, Assignment optimum)
    {
        var ranking = new Ranking(solve, optimum);
        ranking.Fill();
        ListStatus status = solve.Budget.StopReason != StopReason.Finished ? ListStatus.Unfinished
            : ranking._listed.Count > SolverOptions.ListCap ? ListStatus.Capped
            : ListStatus.Complete;
        return ([.. ranking._listed.Take(SolverOptions.ListCap)], status);
    }

    private static int HashOf(int[] rotamers)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(rotamers.AsSpan()));
        return hash.ToHashCode();
    }

    private void Fill()
    {
        Subproblem view = SingleChanges.Around(_solve.Energies, _optimum);
        Add(SingleChanges.Combined(view, _most, _window));
        double widest = Wanted;
        if (widest <= 0)
        {
            return;
        }

        new DeadEndElimination(Challengers: 2, Needed: (_, _) => widest).Repeat(view, share: 0.25, Budget);
        foreach ((Subproblem problem, CappedEnergies capped, double reach) in RisingCaps.Over(view, Budget))
        {
            Search(problem, reach, new SearchContext(_solve.Energies, capped, 0, Budget, _solve.Convergence));
            if (Wanted <= reach || capped.IsFinal)
            {
                return;
            }
        }
    }

    private void Search(Subproblem problem, double reach, SearchContext context)
    {
        var enumeration = new Enumeration(_optimum.Choice, _most, context);
        Enumeration.Narrow(problem, Window(), context);
        double window = problem.Entries > LargeProblem ? Window() / 32 : Window();
        for (; window > 0; window = Math.Min(2 * window, Window()))
        {
            Add(enumeration.ListCopy(problem, window));
            if (window >= Window() || Budget.Exhausted)
            {
                return;
            }
        }

        double Window() => Math.Min(reach, Wanted + (_listed.Count == _most ? -context.Noise : 4 * context.Noise));
    }

    private void Add(List<Variant> variants)
    {
        foreach (Variant variant in variants.TakeWhile((_, rank) => rank < 100 || !Budget.Exhausted))
        {
            int[] rotamers = [.. _optimum.Choice];
            variant.Changes?.ApplyTo(rotamers);
            if (_seen.Add(rotamers) && _solve.Energies.Total(rotamers) is var energy && _solve.Energies.Allows(energy)
                && energy - _optimum.Energy <= _window)
            {
                // A tie may come out a rounding error below the optimum, which stays first.
                _listed.Add(new Assignment(rotamers, Math.Max(energy, _optimum.Energy)));
            }
        }

        _listed = [.. _listed.OrderBy(assignment => assignment.Energy).Take(_most)];
    }
}
