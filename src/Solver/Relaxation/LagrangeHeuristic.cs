using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Relaxation;

/// <summary>Turns multipliers into an assignment. Rotamers marked dead are not told apart.</summary>
internal static class LagrangeHeuristic
{
    /// <summary>Rounding can make single moves cycle, so their passes are counted.</summary>
    private const int MostPasses = 30;

    /// <summary>
    /// Chooses positions in order, by true energies towards those chosen and by multipliers towards the rest; then improves
    /// one position at a time.
    /// </summary>
    public static int[] Choose(Subproblem problem, Effort effort)
    {
        int[] choice = new int[problem.Positions.Count];
        Span<double> room = stackalloc double[Scratch.Size];
        foreach (Position position in problem.Positions)
        {
            Span<double> energy = Scratch.Fit(room, position.Count);
            position.Self.CopyTo(energy);
            foreach (Link link in position.Links)
            {
                int neighbour = link.Other(position).Order;
                if (neighbour < position.Order)
                {
                    link.AddSlice(position, choice[neighbour], energy);
                }
                else if (link.HasMultipliers)
                {
                    Elementwise.Add(link.Shift(position), energy);
                }
            }

            choice[position.Order] = Elementwise.ArgMin(energy);
        }

        Improve(problem, choice, effort);
        return choice;
    }

    /// <summary>Changes single positions for as long as that lowers the energy.</summary>
    public static void Improve(Subproblem problem, int[] choice, Effort effort)
    {
        Span<double> room = stackalloc double[Scratch.Size];
        bool[] settled = new bool[choice.Length];
        bool moved = true;
        for (int pass = 0; moved && pass < MostPasses; pass++)
        {
            moved = false;
            foreach (Position position in problem.Positions)
            {
                if (settled[position.Order])
                {
                    continue;
                }

                Span<double> energy = Scratch.Fit(room, position.Count);
                LocalEnergies(position, choice, energy);
                effort.Spend((long)position.Links.Count * (Subproblem.LinkOverhead + (4 * position.Count)));
                settled[position.Order] = true;
                int best = Elementwise.ArgMin(energy);
                if (energy[best] < energy[choice[position.Order]])
                {
                    (choice[position.Order], moved) = (best, true);
                    foreach (Link link in position.Links)
                    {
                        settled[link.Other(position).Order] = false;
                    }
                }
            }
        }
    }

    /// <summary>energy[v] = E_vv + Σ_j E(v, choice at j).</summary>
    public static void LocalEnergies(Position position, ReadOnlySpan<int> choice, Span<double> energy)
    {
        position.Self.CopyTo(energy);
        foreach (Link link in position.Links)
        {
            link.AddSlice(position, choice[link.Other(position).Order], energy);
        }
    }
}
