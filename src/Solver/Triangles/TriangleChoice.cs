using SidechainLR.Solver.Control;
using SidechainLR.Solver.Kernels;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Triangles;

/// <summary>Ranks the triangles that have no term yet by what their first update would gain: min (c_ij + c_ik + c_jk) − Σ min c.</summary>
internal static class TriangleChoice
{
    /// <summary>So that the candidates of a complete graph fit in memory.</summary>
    private const int MostFromOneLink = 4;

    /// <summary>Between two looks at the clock.</summary>
    private const int LinksAtATime = 2048;

    /// <summary>A gain below this, in the terms' unit, may be rounding.</summary>
    private const float LeastGain = 1e-6f;

    /// <summary>The triangles that gain anything, best first. The lumped problem must not have been swept.</summary>
    public static IEnumerable<Corners> Best(Subproblem problem, TriangleTerms terms, LumpedProblem lumped, WorkBudget budget)
    {
        HashSet<Corners> present = [.. terms.Triangles.Select(triangle => triangle.Corners)];
        int[] favourites = [.. problem.Positions.Select(
            position => terms.Groupings[position.Order].GroupOf[Elementwise.ArgMin(position.Reduced)])];
        float[] ofFavourites = [.. terms.Graph.Ends.Select(
            (ends, link) => lumped.Costs(link).Row(favourites[ends.Earlier])[favourites[ends.Later]])];
        var found = new List<(Corners Corners, float Gain)>();
        foreach (int[] links in Enumerable.Range(0, ofFavourites.Length).Chunk(LinksAtATime).TakeWhile(_ => !budget.Exhausted))
        {
            var gains = new List<(Corners Corners, float Gain)>[links.Length];
            long work = links.Sum(link => (long)Subproblem.LinkOverhead * terms.Graph.Neighbours[terms.Graph.Ends[link].Earlier].Length);
            budget.ForEach(links.Length, work, k => gains[k] = From(links[k]));
            Array.ForEach(gains, found.AddRange);
        }

        return found.OrderByDescending(candidate => candidate.Gain).Select(candidate => candidate.Corners);

        List<(Corners Corners, float Gain)> From(int link)
        {
            var gains = new List<(Corners Corners, float Gain)>();
            foreach (Corners at in terms.Graph.TrianglesFrom(link))
            {
                float atMost = ofFavourites[at.IJ] + ofFavourites[at.IK] + ofFavourites[at.JK];
                if (atMost > LeastGain && !present.Contains(at) && Gain(at, atMost, terms, lumped) is var gain && gain > LeastGain)
                {
                    gains.Add((at, gain));
                }
            }

            return gains.Count <= MostFromOneLink ? gains : [.. gains.OrderByDescending(candidate => candidate.Gain).Take(MostFromOneLink)];
        }
    }

    // No c is negative, so a pair of groups that alone costs as much as the least sum so far is passed over.
    private static float Gain(Corners at, float least, TriangleTerms terms, LumpedProblem lumped)
    {
        for (int a = 0; a < terms.Groupings[at.I].Count && least > LeastGain; a++)
        {
            ReadOnlySpan<float> row = lumped.Costs(at.IJ).Row(a)[..terms.Groupings[at.J].Count];
            for (int b = 0; b < row.Length; b++)
            {
                if (row[b] < least)
                {
                    float overK = PaddedFloats.LeastSum(lumped.Costs(at.IK).Row(a), lumped.Costs(at.JK).Row(b));
                    least = float.MinNative(least, row[b] + overK);
                }
            }
        }

        return least;
    }
}
