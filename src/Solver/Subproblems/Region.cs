using SidechainLR.Solver.Control;

namespace SidechainLR.Solver.Subproblems;

/// <summary>A set of a subproblem's positions that can be cut out as a subproblem of its own. Reusable, at a cost by its size.</summary>
internal sealed class Region(Subproblem problem)
{
    // One more than each position's index in Members; 0 outside.
    private readonly int[] _places = new int[problem.Positions.Count];

    /// <summary>What a link that leaves the region adds to the self energies of its inner end.</summary>
    public delegate void Boundary(Link link, Position inner, Span<double> self);

    public List<Position> Members { get; } = [];

    public bool Contains(Position position) => _places[position.Order] > 0;

    /// <summary>Returns false if the position was in the region already.</summary>
    public bool Add(Position position)
    {
        if (Contains(position))
        {
            return false;
        }

        Members.Add(position);
        _places[position.Order] = Members.Count;
        return true;
    }

    public void Clear()
    {
        Members.ForEach(position => _places[position.Order] = 0);
        Members.Clear();
    }

    /// <summary>Copies the members, in the order of <see cref="Members"/>, and the links among them with their multipliers.</summary>
    /// <param name="keep">The rotamers to keep at a position: at least one, or null for all.</param>
    /// <param name="boundary">Accounts for the links that are cut.</param>
    /// <param name="tables">Where the tables go.</param>
    /// <param name="budget">Counts the work.</param>
    public Subproblem Extract(Func<Position, int[]?> keep, Boundary boundary, TableStack tables, WorkBudget budget)
    {
        List<int[]?> kept = Members.ConvertAll(position => keep(position));
        List<Position> copies = [.. Members.Select((position, k) => position.Copy(kept[k]))];
        Span<double> room = stackalloc double[Kernels.Scratch.Size];
        for (int k = 0; k < Members.Count; k++)
        {
            Position position = Members[k];
            Span<double> self = Kernels.Scratch.Fit(room, position.Count);
            position.Self.CopyTo(self);
            foreach (Link link in position.Links)
            {
                int other = _places[link.Other(position).Order] - 1;
                if (other < 0)
                {
                    boundary(link, position, self);
                }
                else if (link.First == position)
                {
                    var copy = Link.Allocate(copies[k], copies[other], tables);
                    link.GatherInto(copy, kept[k], kept[other]);
                    copy.Attach();
                }
            }

            Gather.Values(self, kept[k], copies[k].Self);
            copies[k].Disturbed = true;
            budget.Spend((long)position.Links.Count * (Subproblem.LinkOverhead + (4 * position.Count)));
        }

        var part = new Subproblem(copies);
        budget.Spend(4 * part.PassWork);
        return part;
    }
}
