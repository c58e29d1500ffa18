namespace SidechainLR.Solver.Alternatives;

/// <summary>Rotamers to put in place of the optimum's: one, or the union of two such sets, which are shared and never copied.</summary>
internal sealed class Changes
{
    private readonly int _position;
    private readonly int _rotamer;
    private readonly Changes? _left;
    private readonly Changes? _right;

    public Changes(int position, int rotamer)
    {
        _position = position;
        _rotamer = rotamer;
    }

    private Changes(Changes left, Changes right)
    {
        _left = left;
        _right = right;
    }

    public static Changes? Union(Changes? left, Changes? right) => left is null ? right : right is null ? left : new Changes(left, right);

    public void ApplyTo(int[] rotamers)
    {
        var pending = new Stack<Changes>([this]);
        while (pending.TryPop(out Changes? next))
        {
            if (next is { _left: { } left, _right: { } right })
            {
                pending.Push(left);
                pending.Push(right);
            }
            else
            {
                rotamers[next._position] = next._rotamer;
            }
        }
    }
}

/// <summary>An assignment of some positions, with its energy above the best of them. Lists of variants ascend in that.</summary>
internal readonly record struct Variant(double Extra, Changes? Changes)
{
    /// <summary>The lowest sums below the window of one variant from each of two independent lists.</summary>
    public static List<Variant> Combine(List<Variant> first, List<Variant> second, int most, double window)
    {
        if (second is [{ Extra: 0, Changes: null }])
        {
            return first;
        }

        var sums = new List<Variant>();
        var frontier = new PriorityQueue<(int, int), double>();
        Reach(0, 0);
        while (sums.Count < most && frontier.TryDequeue(out (int A, int B) at, out double extra) && (extra < window || sums.Count == 0))
        {
            sums.Add(new Variant(extra, Changes.Union(first[at.A].Changes, second[at.B].Changes)));
            Reach(at.A + 1, at.B);
            if (at.A == 0)
            {
                Reach(0, at.B + 1);
            }
        }

        return sums;

        void Reach(int a, int b)
        {
            if (a < first.Count && b < second.Count)
            {
                frontier.Enqueue((a, b), first[a].Extra + second[b].Extra);
            }
        }
    }

    /// <summary>The lowest variants of two lists, of which the second counts from <paramref name="shift"/>.</summary>
    public static List<Variant> Merge(List<Variant> first, List<Variant> second, double shift, int most)
    {
        var merged = new List<Variant>(Math.Min(most, first.Count + second.Count));
        for (int a = 0, b = 0; merged.Count < most && a + b < first.Count + second.Count;)
        {
            bool fromFirst = b == second.Count || (a < first.Count && first[a].Extra <= second[b].Extra + shift);
            merged.Add(fromFirst ? first[a++] : new Variant(second[b].Extra + shift, second[b++].Changes));
        }

        return merged;
    }
}
