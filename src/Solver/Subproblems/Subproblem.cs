using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;

namespace SidechainLR.Solver.Subproblems;

/// <summary>
/// The part of an energy set that is still undecided, as a graph that pruning and folding shrink in place.
/// An assignment of it is one dense rotamer index per position, by <see cref="Position.Order"/>.
/// </summary>
internal sealed class Subproblem
{
    /// <summary>What visiting a link costs besides its entries, in entries.</summary>
    public const int LinkOverhead = 128;

    public Subproblem(List<Position> positions)
    {
        Positions = positions;
        Reindex();
    }

    public List<Position> Positions { get; }

    public List<Link> Links { get; } = [];

    /// <summary>The energy of all that was folded away.</summary>
    public double Constant { get; set; }

    /// <summary>The positions that were folded away, last first.</summary>
    public FoldedPosition? Folded { get; set; }

    /// <summary>The entries of all tables.</summary>
    public long Entries { get; private set; }

    public int Rotamers => Positions.Sum(position => position.Count);

    public int LivingRotamers => Positions.Sum(position => position.Alive);

    /// <summary>The work of one pass over the tables.</summary>
    public long PassWork => Entries + ((long)LinkOverhead * (Links.Count + Positions.Count));

    /// <summary>A view of a whole energy set. Its tables are the set's own: prune it and copy it, but never change it.</summary>
    public static Subproblem Borrow(EnergySet energies)
    {
        var positions = new List<Position>(energies.PositionCount);
        var counting = new Dictionary<int, int[]>();
        for (int i = 0; i < energies.PositionCount; i++)
        {
            int count = energies.RotamerCount(i);
            if (!counting.TryGetValue(count, out int[]? rotamers))
            {
                counting[count] = rotamers = [.. Enumerable.Range(0, count)];
            }

            positions.Add(new Position(i, rotamers, energies.SelfEnergies(i).ToArray(), links: 8));
        }

        foreach (PairTable table in energies.Pairs)
        {
            Link.Borrow(positions[table.First], positions[table.Second], table).Attach();
        }

        return new Subproblem(positions);
    }

    /// <summary>Renumbers the positions and lists the links again, after either changed.</summary>
    public void Reindex()
    {
        Links.Clear();
        Entries = 0;
        for (int order = 0; order < Positions.Count; order++)
        {
            Position position = Positions[order];
            position.Order = order;
            foreach (Link link in position.Links)
            {
                if (link.First == position)
                {
                    Links.Add(link);
                    Entries += link.Entries;
                }
            }
        }
    }

    /// <summary>A copy of the living rotamers, with their multipliers, in tables of its own.</summary>
    public Subproblem Copy(TableStack tables, WorkBudget budget) =>
        Copy([.. Positions.Select(position => position.Survivors())], tables, budget);

    /// <summary>The same for the given rotamers of each position; null keeps all.</summary>
    public Subproblem Copy(int[]?[] kept, TableStack tables, WorkBudget budget)
    {
        List<Position> copies = Positions.ConvertAll(position => position.Copy(kept[position.Order]));
        List<Link> links = Links.ConvertAll(link => Link.Allocate(copies[link.First.Order], copies[link.Second.Order], tables));
        budget.ForEach(Links.Count, PassWork, k => Links[k].GatherInto(links[k], kept[Links[k].First.Order], kept[Links[k].Second.Order]));
        links.ForEach(link => link.Attach());
        foreach (Position position in Positions)
        {
            if (kept[position.Order] is not null)
            {
                copies[position.Order].DisturbNeighbours();
            }
        }

        return new Subproblem(copies) { Constant = Constant, Folded = Folded };
    }

    /// <summary>Drops the dead rotamers. Every position must have a living one.</summary>
    public void Compact(WorkBudget budget)
    {
        if (Positions.TrueForAll(position => position.Alive == position.Count))
        {
            return;
        }

        int[]?[] kept = [.. Positions.Select(position => position.Survivors())];
        budget.ForEach(Links.Count, PassWork, k =>
        {
            Link link = Links[k];
            if ((kept[link.First.Order] ?? kept[link.Second.Order]) is not null)
            {
                link.GatherInto(link, kept[link.First.Order], kept[link.Second.Order]);
            }
        });
        foreach (Position position in Positions)
        {
            if (kept[position.Order] is { } survivors)
            {
                position.Keep(survivors);
                position.DisturbNeighbours();
            }
        }

        Reindex();
    }

    /// <summary>Splits off every connected component but the largest, which stays, with the constant.</summary>
    public List<Subproblem> SplitOffComponents()
    {
        int[] component = new int[Positions.Count];
        var members = new List<List<Position>>();
        var pending = new Stack<Position>();
        foreach (Position seed in Positions)
        {
            if (component[seed.Order] == 0)
            {
                members.Add([]);
                Label(seed, members.Count, component, pending);
            }

            members[component[seed.Order] - 1].Add(seed);
        }

        if (members.Count <= 1)
        {
            return [];
        }

        List<Position> largest = members.MaxBy(positions => positions.Count)!;
        members.Remove(largest);
        Positions.Clear();
        Positions.AddRange(largest);
        Reindex();
        return members.ConvertAll(positions => new Subproblem(positions));
    }

    public double EnergyOf(ReadOnlySpan<int> choice)
    {
        double energy = Constant;
        foreach (Position position in Positions)
        {
            energy += position.Self[choice[position.Order]];
        }

        foreach (Link link in Links)
        {
            energy += link[choice[link.First.Order], choice[link.Second.Order]];
        }

        return energy;
    }

    /// <summary>What the carried assignment costs extra with some rotamers changed, from the changed terms alone.</summary>
    public static double ExtraEnergy(IReadOnlyDictionary<Position, int> changes)
    {
        var extra = default(CompensatedSum);
        foreach ((Position position, int rotamer) in changes)
        {
            extra.Add(position.Self[rotamer] - position.Self[position.Choice]);
            foreach (Link link in position.Links)
            {
                if (link.First == position || !changes.ContainsKey(link.First))
                {
                    (int a, int b) = (link.First.Choice, link.Second.Choice);
                    extra.Add(link[changes.GetValueOrDefault(link.First, a), changes.GetValueOrDefault(link.Second, b)] - link[a, b]);
                }
            }
        }

        return extra.Value;
    }

    /// <summary>The assignment that the positions carry.</summary>
    public int[] Carried() => [.. Positions.Select(position => position.Choice)];

    public void Carry(ReadOnlySpan<int> choice)
    {
        foreach (Position position in Positions)
        {
            position.Choice = choice[position.Order];
        }
    }

    /// <summary>Writes an assignment, and the best rotamers of the folded positions given it, in the energy set's indices.</summary>
    public void Lift(ReadOnlySpan<int> choice, int[] rotamers)
    {
        foreach (Position position in Positions)
        {
            rotamers[position.Id] = position.Rotamers[choice[position.Order]];
        }

        for (FoldedPosition? folded = Folded; folded is not null; folded = folded.Previous)
        {
            rotamers[folded.Id] = folded.BestGiven(rotamers);
        }
    }

    private static void Label(Position seed, int label, int[] component, Stack<Position> pending)
    {
        component[seed.Order] = label;
        pending.Push(seed);
        while (pending.TryPop(out Position? position))
        {
            foreach (Link link in position.Links)
            {
                Position neighbour = link.Other(position);
                if (component[neighbour.Order] == 0)
                {
                    component[neighbour.Order] = label;
                    pending.Push(neighbour);
                }
            }
        }
    }
}
