namespace SidechainLR.Packing.Chemistry;

/// <summary>What the energy needs to know of an element, by its upper-case symbol.</summary>
internal static class Elements
{
    public static bool IsHydrogen(string element) => element is "H" or "D";

    /// <summary>What programs give as the element of a site that is no atom, or the letter that its name starts with.</summary>
    public static bool IsVirtual(string element) => element is "EP" or "LP" or "VS" or "DU" or "XP" or "E" or "L" or "M" or "Q";

    /// <summary>The van der Waals radius in Å; that of carbon for an element not listed.</summary>
    public static float Radius(string element) => element switch
    {
        "N" => 1.55f,
        "O" => 1.52f,
        "F" => 1.47f,
        "S" or "P" or "SE" or "CL" or "BR" or "I" or "AS" => 1.80f,
        _ => 1.70f,
    };

    /// <summary>Null for an element that is no metal.</summary>
    public static Metal? AsMetal(string element) => element switch
    {
        "ZN" or "FE" or "CU" or "NI" or "CO" => new Metal(2.1f, IsSoft: true),
        "CD" or "HG" or "PT" or "AU" or "AG" or "PD" or "PB" or "RU" or "RH" or "OS" or "IR" or "MO" or "W" =>
            new Metal(2.25f, IsSoft: true),
        "MN" or "CR" or "V" => new Metal(2.2f, IsSoft: true),
        "MG" or "LI" or "AL" or "GA" => new Metal(2.1f, IsSoft: false),
        "CA" or "NA" or "Y" or "LA" or "CE" or "PR" or "SM" or "EU" or "GD" or "TB" or "HO" or "YB" or "LU" or "U" =>
            new Metal(2.4f, IsSoft: false),
        "K" or "RB" or "CS" or "SR" or "BA" or "TL" => new Metal(2.8f, IsSoft: false),
        _ => null,
    };

    /// <summary>
    /// For files without an element column. Only an ion, alone in its residue, is taken to be calcium, mercury and the like.
    /// </summary>
    public static string Guess(string atomName, bool isAlone)
    {
        // Most atoms are settled by their first letter.
        if (!isAlone && atomName is ['C' or 'N' or 'O' or 'H', ..] and not ['C', 'L' or 'U', ..])
        {
            return atomName[0] switch { 'C' => "C", 'N' => "N", 'O' => "O", _ => "H" };
        }

        string letters = string.Concat(atomName.Where(char.IsAsciiLetter));
        return letters switch
        {
            "" => "C",
            "SOD" => "NA",
            "POT" => "K",
            "CAL" when isAlone => "CA",
            "CLA" when isAlone => "CL",
            "FE" or "ZN" or "MG" or "MN" or "MO" or "CU" or "SE" or "CL" or "BR" => letters,
            _ when isAlone && AsMetal(letters) is not null => letters,
            _ => letters[..1],
        };
    }
}

/// <param name="BondLength">To nitrogen or oxygen, in Å.</param>
/// <param name="IsSoft">Binds histidine and sulfur as well as oxygen.</param>
internal readonly record struct Metal(float BondLength, bool IsSoft);
