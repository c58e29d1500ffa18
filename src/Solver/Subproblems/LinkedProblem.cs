using System.Buffers;
using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Subproblems;

/// <summary>Compact tables of a pruned view's living rotamers, for the positions that D′ links.</summary>
/// <remarks>
/// Two positions are in each other's N⁺ if some pair energy between them is positive. D′ holds every rotamer pair of such
/// positions, and of other positions the pairs with a negative energy.
/// </remarks>
internal sealed class LinkedProblem
{
    /// <param name="view">Made by <see cref="Subproblem.Borrow"/>, and carrying an assignment.</param>
    /// <param name="budget">Counts the work.</param>
    /// <param name="floatsFrom">Tables of at least this many entries get a <see cref="FloatTable"/> in place of a copy.</param>
    public LinkedProblem(Subproblem view, WorkBudget budget, int floatsFrom = int.MaxValue)
    {
        Tables = new TableStack(budget.Pool);
        List<Position> positions = view.Positions.ConvertAll(position => position.Copy(position.Survivors()));
        var links = new (Link? Link, TableSummary Summary)[view.Links.Count];
        budget.ForEach(links.Length, view.PassWork, k =>
        {
            Link source = view.Links[k];
            links[k] = Build(source, positions[source.First.Order], positions[source.Second.Order], floatsFrom);
        });
        foreach ((Link? link, TableSummary summary) in links)
        {
            if (link is not null)
            {
                link.Attach();
                link.InNPlus = summary.Max > 0;
                NPlusPairs += link.InNPlus ? 1 : 0;
                DPrimePairs += link.InNPlus ? link.Entries : summary.Negatives;
                Excesses.Add(link[link.First.Choice, link.Second.Choice] - summary.Min);
            }
        }

        foreach (Position position in positions)
        {
            position.Disturbed = true;
            Excesses.Add(position.Self[position.Choice] - Elementwise.Min(position.Self));
        }

        Problem = new Subproblem(positions);
        budget.Memory.Add(sizeof(double) * Tables.Entries);
    }

    public Subproblem Problem { get; }

    public TableStack Tables { get; }

    public long DPrimePairs { get; }

    public int NPlusPairs { get; }

    /// <summary>For each term, how far the carried assignment is above its least entry: the problem's scale. May be +∞ or NaN.</summary>
    public List<double> Excesses { get; } = [];

    private (Link? Link, TableSummary Summary) Build(Link source, Position first, Position second, int floatsFrom)
    {
        int entries = first.Count * second.Count;
        double[] room = ArrayPool<double>.Shared.Rent(entries);
        Span<double> table = room.AsSpan(0, entries);
        Gather.Table<double>(
            source.Table, source.Second.Count, first.Rotamers, second.Count == source.Second.Count ? null : second.Rotamers, table);
        var summary = TableSummary.Of(table);
        Link? link = null;
        if (summary.Max > 0 || summary.Negatives > 0)
        {
            if (entries >= floatsFrom)
            {
                var original = new PairTable(first.Id, second.Id, source.First.Count, source.Second.Count, source.Storage, source.Offset);
                link = Link.WithFloatTable(first, second, new FloatTable(original, table, second.Count, summary, Tables), Tables);
            }
            else
            {
                link = Link.Allocate(first, second, Tables);
                table.CopyTo(link.Table);
            }

            link.ClearShifts();
        }

        ArrayPool<double>.Shared.Return(room);
        return (link, summary);
    }
}
