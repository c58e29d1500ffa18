using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Search;

/// <summary>
/// Where two assignments differ, the positions fall into groups that do not interact. Taking the better side in each group
/// gives an assignment at least as good as both.
/// </summary>
internal static class Crossover
{
    /// <summary>Takes into the carried assignment every part of another that lowers its energy.</summary>
    public static void Absorb(Subproblem problem, int[] other)
    {
        bool[] seen = new bool[other.Length];
        var group = new Dictionary<Position, int>();
        var pending = new Stack<Position>();
        foreach (Position seed in problem.Positions)
        {
            for (Reach(seed); pending.TryPop(out Position? position);)
            {
                group[position] = other[position.Order];
                foreach (Link link in position.Links)
                {
                    Reach(link.Other(position));
                }
            }

            if (group.Count > 0 && Subproblem.ExtraEnergy(group) < 0)
            {
                foreach ((Position position, int rotamer) in group)
                {
                    position.Choice = rotamer;
                }
            }

            group.Clear();
        }

        void Reach(Position position)
        {
            if (!seen[position.Order] && other[position.Order] != position.Choice)
            {
                seen[position.Order] = true;
                pending.Push(position);
            }
        }
    }
}
