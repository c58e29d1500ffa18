namespace SidechainLR.Solver.Subproblems;

/// <summary>A position of a <see cref="Subproblem"/>. Its rotamers are indexed densely; <see cref="Rotamers"/> names them.</summary>
internal sealed class Position(int id, int[] rotamers, double[] self, int links)
{
    private readonly double[] _reduced = new double[rotamers.Length];
    private readonly bool[] _dead = new bool[rotamers.Length];

    /// <summary>Its index in the energy set.</summary>
    public int Id => id;

    /// <summary>Its index in <see cref="Subproblem.Positions"/>.</summary>
    public int Order { get; set; }

    /// <summary>Each rotamer's index in the energy set, ascending. Replaced, never changed, so it may be shared.</summary>
    public int[] Rotamers { get; private set; } = rotamers;

    public int Count => Rotamers.Length;

    /// <summary>The rotamers that are not marked <see cref="Dead"/>.</summary>
    public int Alive { get; private set; } = rotamers.Length;

    public List<Link> Links { get; } = new(links);

    public Span<double> Self => self.AsSpan(0, Count);

    /// <summary>r(v), the reduced self energy, as the last step left it. It also ranks the rotamers for pruning.</summary>
    public Span<double> Reduced => _reduced.AsSpan(0, Count);

    /// <summary>Within a sweep: min r, and the share of r − min r that each neighbour yet to be visited takes.</summary>
    public (double Least, double Share) Surplus { get; set; }

    /// <summary>Rotamers that are dropped at the next compaction.</summary>
    public ReadOnlySpan<bool> Dead => _dead.AsSpan(0, Count);

    /// <summary>The rotamer of an assignment that is carried through pruning, or −1.</summary>
    public int Choice { get; set; } = -1;

    /// <summary>Something nearby changed since dead-end elimination last looked here.</summary>
    public bool Disturbed { get; set; } = true;

    /// <summary>The work of one pass over its tables.</summary>
    public long PassWork
    {
        get
        {
            long work = 0;
            foreach (Link link in Links)
            {
                work += link.Entries + Subproblem.LinkOverhead;
            }

            return work;
        }
    }

    public void Kill(int rotamer)
    {
        Alive -= _dead[rotamer] ? 0 : 1;
        _dead[rotamer] = true;
    }

    public void KillAllBut(int rotamer)
    {
        _dead.AsSpan().Fill(true);
        _dead[rotamer] = false;
        Alive = 1;
    }

    public void Revive()
    {
        Array.Clear(_dead);
        Alive = Count;
    }

    /// <summary>The dense index of an energy-set rotamer; negative if it is gone.</summary>
    public int IndexOf(int rotamer) => Rotamers.AsSpan().BinarySearch(rotamer);

    /// <summary>The indices of the living rotamers, or null if all live.</summary>
    public int[]? Survivors()
    {
        if (Alive == Count)
        {
            return null;
        }

        int[] kept = new int[Alive];
        for (int v = 0, next = 0; v < Count; v++)
        {
            if (!_dead[v])
            {
                kept[next++] = v;
            }
        }

        return kept;
    }

    /// <summary>A copy with only the <paramref name="kept"/> rotamers (null for all), and no links yet.</summary>
    public Position Copy(int[]? kept)
    {
        var copy = new Position(id, Names(kept), new double[kept?.Length ?? Count], Links.Count)
        {
            Choice = ChoiceAmong(kept),
            Disturbed = Disturbed,
        };
        Gather.Values(Self, kept, copy.Self);
        Gather.Values(Reduced, kept, copy.Reduced);
        return copy;
    }

    /// <summary>Keeps only the given rotamers. The links must have been compacted first.</summary>
    public void Keep(int[] kept)
    {
        Gather.Values(Self, kept, Self);
        Gather.Values(Reduced, kept, Reduced);
        Rotamers = Names(kept);
        Choice = ChoiceAmong(kept);
        Revive();
    }

    /// <summary>What an assignment pays above the bound here and on the links. Needs normalised multipliers.</summary>
    public double Slack(ReadOnlySpan<int> choice)
    {
        double slack = _reduced[choice[Order]];
        foreach (Link link in Links)
        {
            slack += link.ReducedEnergy(choice);
        }

        return slack;
    }

    public void DisturbNeighbours()
    {
        foreach (Link link in Links)
        {
            link.Other(this).Disturbed = true;
        }
    }

    private int ChoiceAmong(int[]? kept) => kept is null || Choice < 0 ? Choice : Math.Max(-1, kept.AsSpan().BinarySearch(Choice));

    private int[] Names(int[]? kept)
    {
        if (kept is null)
        {
            return Rotamers;
        }

        int[] names = new int[kept.Length];
        Gather.Values<int>(Rotamers, kept, names);
        return names;
    }
}
