using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver;

/// <summary>The second stage's result: compact tables of the surviving rotamers, for the positions that D′ links.</summary>
/// <remarks>
/// Two positions are in each other's N⁺ if some pair energy between them is positive. D′ holds every rotamer pair of such
/// positions, and of other positions the pairs with a negative energy.
/// </remarks>
internal sealed class LinkedSet
{
    public LinkedSet(PrunedSet pruned)
    {
        Pruned = pruned;
        Problem = pruned.View.Copy(Tables, pruned.Effort);
        var summaries = new TableSummary[Problem.Links.Count];
        pruned.Effort.ForEach(summaries.Length, Problem.PassWork, k => summaries[k] = TableSummary.Of(Problem.Links[k].Table));
        int[] choice = Problem.Carried();
        foreach ((Link link, TableSummary summary) in Problem.Links.Zip(summaries))
        {
            link.InNPlus = summary.Max > 0;
            NPlusPairs += link.InNPlus ? 1 : 0;
            DPrimePairs += link.InNPlus ? link.Entries : summary.Negatives;
            Excesses.Add(link[choice[link.First.Order], choice[link.Second.Order]] - summary.Min);
            if (!link.InNPlus && summary.Negatives == 0)
            {
                link.First.Links.Remove(link);
                link.Second.Links.Remove(link);
            }
        }

        Excesses.AddRange(Problem.Positions.Select(position => position.Self[position.Choice] - Elementwise.Min(position.Self)));
        Problem.Reindex();
    }

    public PrunedSet Pruned { get; }

    public Subproblem Problem { get; }

    public TableStack Tables { get; } = new();

    public long DPrimePairs { get; }

    public int NPlusPairs { get; }

    /// <summary>For each term, how far the carried assignment is above its least entry: the problem's scale. May be +∞ or NaN.</summary>
    public List<double> Excesses { get; } = [];

    public double Seconds { get; set; }
}
