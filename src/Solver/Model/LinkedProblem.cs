using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;

namespace SidechainLR.Solver.Model;

/// <summary>Compact tables of a pruned view's living rotamers, for the positions that D′ links.</summary>
/// <remarks>
/// Two positions are in each other's N⁺ if some pair energy between them is positive. D′ holds every rotamer pair of such
/// positions, and of other positions the pairs with a negative energy.
/// </remarks>
internal sealed class LinkedProblem
{
    public LinkedProblem(Subproblem view, Effort effort)
    {
        Problem = view.Copy(Tables, effort);
        var summaries = new TableSummary[Problem.Links.Count];
        effort.ForEach(summaries.Length, Problem.PassWork, k => summaries[k] = TableSummary.Of(Problem.Links[k].Table));
        int[] choice = Problem.Carried();
        foreach ((Link link, TableSummary summary) in Problem.Links.Zip(summaries))
        {
            link.InNPlus = summary.Max > 0;
            NPlusPairs += link.InNPlus ? 1 : 0;
            DPrimePairs += link.InNPlus ? link.Entries : summary.Negatives;
            Excesses.Add(link[choice[link.First.Order], choice[link.Second.Order]] - summary.Min);
            if (!link.InNPlus && summary.Negatives == 0)
            {
                link.Detach();
            }
        }

        Excesses.AddRange(Problem.Positions.Select(position => position.Self[position.Choice] - Elementwise.Min(position.Self)));
        Problem.Reindex();
    }

    public Subproblem Problem { get; }

    public TableStack Tables { get; } = new();

    public long DPrimePairs { get; }

    public int NPlusPairs { get; }

    /// <summary>For each term, how far the carried assignment is above its least entry: the problem's scale. May be +∞ or NaN.</summary>
    public List<double> Excesses { get; } = [];
}
