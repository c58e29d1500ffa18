namespace SidechainLR.Packing.Sequences;

/// <summary>Gives each of some items a place, in order, among at least as many.</summary>
internal static class Subsequence
{
    /// <summary>
    /// The earliest and the latest places that the items can take, or null if they do not fit. Every other way lies between
    /// these two, so there is only one way if they are equal.
    /// </summary>
    public static (int[] Earliest, int[] Latest)? Find(int items, int places, Func<int, int, bool> fits)
    {
        int[] earliest = new int[items];
        for (int item = 0, place = 0; item < items; earliest[item++] = place++)
        {
            while (place < places && !fits(item, place))
            {
                place++;
            }

            if (place == places)
            {
                return null;
            }
        }

        int[] latest = new int[items];
        for (int item = items - 1, place = places - 1; item >= 0; latest[item--] = place--)
        {
            while (!fits(item, place))
            {
                place--;
            }
        }

        return (earliest, latest);
    }
}
