using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Files;

/// <summary>Finds a chain's residues in its full sequence, which a PDB file lists without their numbers.</summary>
internal static class SequencePlaces
{
    private const int Impossible = int.MaxValue / 2;
    private const int MostCells = 1 << 25;

    /// <summary>The place of each residue; null if they are no subsequence of the names.</summary>
    /// <remarks>
    /// With k names skipped so far, residue i stands at i + k. Of all the ways, that one is taken whose skips least often
    /// disagree with the gaps in the residues' numbers.
    /// </remarks>
    public static int[]? Find(Residue[] residues, string[] names)
    {
        int skips = names.Length - residues.Length;
        if (skips < 0 || residues.Length == 0 || (skips + 1L) * residues.Length > MostCells)
        {
            return null;
        }

        int[] cost = new int[skips + 1];
        int[][] cameFrom = new int[residues.Length][];
        for (int i = 0; i < residues.Length; i++)
        {
            string name = ResidueNames.Standard(residues[i].Name);
            int gap = i == 0 ? 0 : Math.Max(0, residues[i].Id.Number - residues[i - 1].Id.Number - 1);
            int[] next = new int[skips + 1];
            cameFrom[i] = new int[skips + 1];
            int cheapest = 0;
            for (int k = 0; k <= skips; k++)
            {
                cheapest = cost[k] <= cost[cheapest] ? k : cheapest;
                bool agrees = k >= gap && cost[k - gap] <= cost[cheapest] + 1;
                cameFrom[i][k] = agrees ? k - gap : cheapest;
                int total = agrees ? cost[k - gap] : cost[cheapest] + 1;
                next[k] = ResidueNames.Standard(names[i + k]) == name ? Math.Min(total, Impossible) : Impossible;
            }

            cost = next;
        }

        if (cost.Min() >= Impossible)
        {
            return null;
        }

        int[] places = new int[residues.Length];
        int skipped = Array.IndexOf(cost, cost.Min());
        for (int i = residues.Length - 1; i >= 0; i--)
        {
            places[i] = i + skipped;
            skipped = cameFrom[i][skipped];
        }

        return places;
    }
}
