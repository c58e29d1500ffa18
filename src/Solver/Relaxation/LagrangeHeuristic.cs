using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Relaxation;

/// <summary>Turns multipliers into an assignment. Rotamers marked dead are not told apart.</summary>
internal sealed class LagrangeHeuristic
{
    /// <summary>Rounding can make single moves cycle, so their passes are counted.</summary>
    private const int MostPasses = 30;

    private readonly int[] _choice;
    private readonly bool[] _settled;
    private long _work;

    private LagrangeHeuristic(int[] choice)
    {
        _choice = choice;
        _settled = new bool[choice.Length];
    }

    /// <summary>
    /// Chooses positions in order, by true energies towards those chosen and by multipliers towards the rest; then changes
    /// single positions for as long as that lowers the energy.
    /// </summary>
    public static int[] Choose(Subproblem problem, WorkBudget budget)
    {
        var heuristic = new LagrangeHeuristic(new int[problem.Positions.Count]);
        Wavefront.Run(problem, direction: 1, budget, heuristic.ChooseFirst);
        return Improve(problem, heuristic._choice, budget);
    }

    /// <summary>Changes single positions of an assignment, in place, for as long as that lowers the energy.</summary>
    public static int[] Improve(Subproblem problem, int[] choice, WorkBudget budget)
    {
        var heuristic = new LagrangeHeuristic(choice);
        Action<Position, Wavefront?> improve = heuristic.Improve;
        for (int pass = 0; pass < MostPasses && heuristic._settled.AsSpan().Contains(false); pass++)
        {
            Wavefront.Run(problem, direction: 1, budget, improve);
        }

        budget.Spend(heuristic._work);
        return heuristic._choice;
    }

    /// <summary>energy[v] = E_vv + Σ_j E(v, choice at j). In a wavefront, each earlier choice is awaited.</summary>
    public static void LocalEnergies(Position position, ReadOnlySpan<int> choice, Span<double> energy, Wavefront? front = null)
    {
        position.Self.CopyTo(energy);
        foreach (Link link in position.Links)
        {
            Position neighbour = link.Other(position);
            front?.Await(neighbour, position);
            link.AddSlice(position, choice[neighbour.Order], energy);
        }
    }

    private void ChooseFirst(Position position, Wavefront? front)
    {
        Span<double> energy = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        position.Self.CopyTo(energy);
        foreach (Link link in position.Links)
        {
            Position neighbour = link.Other(position);
            if (neighbour.Order < position.Order)
            {
                front?.Await(neighbour, position);
                link.AddSlice(position, _choice[neighbour.Order], energy);
            }
            else if (link.HasMultipliers)
            {
                Elementwise.Add(link.Shift(position), energy);
            }
        }

        _choice[position.Order] = Elementwise.ArgMin(energy);
    }

    private void Improve(Position position, Wavefront? front)
    {
        // A move of an earlier neighbour may yet unsettle the position.
        for (int k = 0; front is not null && k < position.Links.Count && _settled[position.Order]; k++)
        {
            front.Await(position.Links[k].Other(position), position);
        }

        if (_settled[position.Order])
        {
            return;
        }

        Span<double> energy = Scratch.Fit(stackalloc double[Scratch.Size], position.Count);
        LocalEnergies(position, _choice, energy, front);
        Interlocked.Add(ref _work, (long)position.Links.Count * (Subproblem.LinkOverhead + (4 * position.Count)));
        _settled[position.Order] = true;
        int best = Elementwise.ArgMin(energy);
        if (energy[best] < energy[_choice[position.Order]])
        {
            _choice[position.Order] = best;
            foreach (Link link in position.Links)
            {
                _settled[link.Other(position).Order] = false;
            }
        }
    }
}
