namespace SidechainLR.Packing.Chemistry;

/// <summary>Tells the two mirror forms of a tetrahedral atom apart.</summary>
internal static class Handedness
{
    // The three bonds of a tetrahedral carbon span about 2.5 Å³. Much less is a flattened atom, of neither hand.
    private const float LeastVolume = 1.2f;

    /// <summary>+1 or −1 by the sign of the volume that the three bonds span; 0 if an atom is missing or out of place.</summary>
    public static int Of(Vec3? centre, Vec3? first, Vec3? second, Vec3? third)
    {
        if ((centre, first, second, third) is not ({ } at, { } a, { } b, { } c)
            || !a.IsWithin(BondLengths.LongestOrdinary, at)
            || !b.IsWithin(BondLengths.LongestOrdinary, at)
            || !c.IsWithin(BondLengths.LongestOrdinary, at))
        {
            return 0;
        }

        float volume = (a - at).Cross(b - at).Dot(c - at);
        return MathF.Abs(volume) < LeastVolume ? 0 : MathF.Sign(volume);
    }

    public static bool IsD(Vec3? n, Vec3? alpha, Vec3? c, Vec3? beta) => Of(alpha, n, c, beta) < 0;
}
