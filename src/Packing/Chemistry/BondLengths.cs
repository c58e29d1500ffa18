namespace SidechainLR.Packing.Chemistry;

/// <summary>How long bonds are, in Å, between elements given by their upper-case symbols.</summary>
internal static class BondLengths
{
    public const float Disulfide = 2.04f;

    /// <summary>Sulfurs nearer than this are bonded.</summary>
    public const float LongestDisulfide = 2.5f;

    /// <summary>C, N, O and S atoms of one molecule that are nearer than this are bonded; those two bonds apart never are.</summary>
    public const float LongestOrdinary = 1.95f;

    /// <summary>A hydrogen bond, a salt bridge or a metal's coordination is no longer than this.</summary>
    public const float LongestContact = 3.6f;

    private const float Amide = 1.34f;
    private const float ShownTolerance = 0.3f;

    // Deposited files declare bonds that refinement left this much too long.
    private const float DeclaredTolerance = 0.7f;

    /// <param name="first">One element.</param>
    /// <param name="second">The other.</param>
    /// <param name="isAcyl">One atom is a carbonyl carbon, which shortens a bond to nitrogen or oxygen.</param>
    public static float Ideal(string first, string second, bool isAcyl = false) =>
        (first, second) is ("S", "S") ? Disulfide
        : isAcyl && (IsPolar(first) || IsPolar(second)) ? Amide
        : CovalentRadius(first) + CovalentRadius(second);

    /// <summary>Whether a distance by itself suggests a covalent bond.</summary>
    public static bool Suggests(string first, string second, float distance) =>
        (first, second) is ("S", "S") ? distance < LongestDisulfide : MathF.Abs(distance - Ideal(first, second)) < ShownTolerance;

    /// <summary>The distance up to which a record's claim of a bond is true.</summary>
    public static float LongestDeclared(string first, string second) =>
        !IsCovalent(first, second) ? LongestContact
        : (first, second) is ("S", "S") ? LongestDisulfide
        : Ideal(first, second) + DeclaredTolerance;

    /// <summary>False for a metal's coordination, and for the hydrogen bonds that old files declare as links.</summary>
    public static bool IsCovalent(string first, string second) =>
        Elements.AsMetal(first) is null && Elements.AsMetal(second) is null && !(IsPolar(first) && IsPolar(second));

    private static bool IsPolar(string element) => element is "N" or "O";

    // That of carbon for an element not listed.
    private static float CovalentRadius(string element) => element switch
    {
        "O" or "F" => 0.66f,
        "N" => 0.71f,
        "B" => 0.84f,
        "S" or "P" or "SI" or "CL" => 1.05f,
        "SE" or "AS" or "BR" => 1.2f,
        "I" or "SB" or "TE" or "SN" => 1.39f,
        _ => 0.76f,
    };
}
