using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Search;

/// <summary>A split of one position's rotamers in two, with the more promising side first.</summary>
internal sealed record Branching(Position Position, bool[] InFirst)
{
    /// <summary>Splits where a good assignment pays most above the bound. Needs drained multipliers.</summary>
    public static Branching Choose(Subproblem node, int[] choice)
    {
        double[] slack = new double[choice.Length];
        foreach (Link link in node.Links)
        {
            double reduced = link.ReducedEnergy(choice);
            slack[link.First.Order] += reduced;
            slack[link.Second.Order] += reduced;
        }

        Position position = node.Positions.MaxBy(p => (slack[p.Order] + p.Reduced[choice[p.Order]] + 1e-9) * p.Links.Count / p.Count)!;
        bool[] inFirst = new bool[position.Count];
        inFirst[Elementwise.ArgMin(position.Reduced)] = true;
        return new Branching(position, inFirst);
    }

    /// <summary>Marks dead exactly the rotamers of the other side.</summary>
    public void Take(bool first)
    {
        Position.Revive();
        for (int v = 0; v < InFirst.Length; v++)
        {
            if (InFirst[v] != first)
            {
                Position.Kill(v);
            }
        }
    }
}
