using System.Runtime.InteropServices;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;

namespace SidechainLR.Solver.Alternatives;

/// <summary>The K lowest assignments, or all within a window, given the proven optimum.</summary>
internal sealed class Ranking
{
    /// <summary>An assignment that is exactly at the window's edge in decimals belongs to it, whatever binary makes of that.</summary>
    private const double EdgeSlack = 1e-9;

    /// <summary>Above this many entries, narrow windows are tried first: a search is slow until its list is full.</summary>
    private const long LargeProblem = 50_000;

    private readonly PrunedSet _pruned;
    private readonly Assignment _optimum;
    private readonly int _most;
    private readonly double _window;
    private readonly HashSet<int[]> _seen;
    private List<Assignment> _listed;

    private Ranking(PrunedSet pruned, Assignment optimum)
    {
        (_pruned, _optimum, _listed) = (pruned, optimum, [optimum]);
        _seen = new HashSet<int[]>(EqualityComparer<int[]>.Create((one, other) => one.AsSpan().SequenceEqual(other), HashOf)) { optimum.Choice };

        // One more than the cap tells a window that was cut from one that just fits.
        _most = pruned.Options.Top ?? (SolverOptions.ListCap + 1);
        _window = (pruned.Options.Window ?? double.PositiveInfinity) + EdgeSlack + (1e-15 * Math.Abs(optimum.Energy));
    }

    private Effort Effort => _pruned.Effort;

    /// <summary>How far above the optimum an assignment could still enter the list.</summary>
    private double Wanted => _listed.Count == _most ? _listed[^1].Energy - _optimum.Energy : _window;

    public static (List<Assignment> Ranked, ListStatus Status) List(PrunedSet pruned, Assignment optimum)
    {
        var ranking = new Ranking(pruned, optimum);
        ranking.Fill();
        ListStatus status = pruned.Effort.StopReason != StopReason.Finished ? ListStatus.Unfinished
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
        Subproblem view = SingleChanges.Around(_pruned.Energies, _optimum);
        Add(SingleChanges.Combined(view, _most, _window));
        double widest = Wanted;
        if (widest <= 0)
        {
            return;
        }

        new DeadEndElimination(Challengers: 2, Needed: (_, _) => widest).Repeat(view, share: 0.25, Effort);
        foreach ((Subproblem problem, CappedEnergies capped, double reach) in CapLadder.Over(view, Effort))
        {
            Search(problem, reach, new SearchContext(_pruned.Energies, capped, 0, Effort, _pruned.Convergence));
            if (Wanted <= reach || capped.IsFinal)
            {
                return;
            }
        }
    }

    private void Search(Subproblem problem, double reach, SearchContext context)
    {
        var enumeration = new Enumeration(_optimum.Choice, _most, context);
        Enumeration.Narrow(problem, Window(), Effort);
        double window = problem.Entries > LargeProblem ? Window() / 32 : Window();
        for (; window > 0; window = Math.Min(2 * window, Window()))
        {
            Add(enumeration.ListCopy(problem, window));
            if (window >= Window() || Effort.Exhausted)
            {
                return;
            }
        }

        double Window() => Math.Min(reach, Wanted + (_listed.Count == _most ? -context.Noise : 4 * context.Noise));
    }

    private void Add(List<Variant> variants)
    {
        foreach (Variant variant in variants.TakeWhile((_, rank) => rank < 100 || !Effort.Exhausted))
        {
            int[] rotamers = [.. _optimum.Choice];
            variant.Changes?.ApplyTo(rotamers);
            if (_seen.Add(rotamers) && _pruned.Energies.Total(rotamers) is var energy && _pruned.Energies.Allows(energy) && energy - _optimum.Energy <= _window)
            {
                // A tie may come out a rounding error below the optimum, which stays first.
                _listed.Add(new Assignment(rotamers, Math.Max(energy, _optimum.Energy)));
            }
        }

        _listed = [.. _listed.OrderBy(assignment => assignment.Energy).Take(_most)];
    }
}
