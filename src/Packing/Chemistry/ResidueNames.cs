namespace SidechainLR.Packing.Chemistry;

/// <summary>Residue and atom names beyond the standard ones: force-field dialects, waters, modified residues.</summary>
internal static class ResidueNames
{
    /// <summary>The standard name for an AMBER, CHARMM or GROMACS protonation state; any other name is returned as it is.</summary>
    public static string Standard(string name) => name switch
    {
        "HID" or "HIE" or "HIP" or "HSD" or "HSE" or "HSP" or "HISA" or "HISB" or "HISD" or "HISE" or "HISH" => "HIS",
        "CYX" or "CYM" or "CYS2" or "CYSH" => "CYS",
        "ASH" or "ASPH" or "ASPP" => "ASP",
        "GLH" or "GLUH" or "GLUP" => "GLU",
        "LYN" or "LSN" or "LYSH" => "LYS",
        _ => name,
    };

    public static bool IsWater(string name) =>
        name is "HOH" or "DOD" or "WAT" or "H2O" or "SOL"
            or "TIP" or "TIP3" or "TIP4" or "TIP5" or "TP3" or "T3P" or "T4P" or "SPC" or "SPCE"
            or "OPC" or "OPC3" or "TP4" or "TP5" or "T5P" or "HO4" or "HO5" or "SWM4";

    /// <summary>Sites whose names or elements pass for atoms: those of Rosetta, and the dummy masses of GROMACS on amines.</summary>
    public static bool IsVirtual(string residue, string atom) => atom switch
    {
        "THKN" or "CNTR" or "NORM" or "ORIG" or ['L', 'P', ..] => true,
        "X" or "Y" => residue is "VRT" or "XXX",
        "NV" or ['M', ..] => AminoAcid.Named(residue) is not null,
        _ => false,
    };

    /// <summary>The letter that sequences give a common modified residue; X for the others.</summary>
    public static char ParentLetter(string name) => name switch
    {
        "MSE" or "FME" or "SME" => 'M',
        "CAS" or "CSO" or "CSD" or "CME" or "OCS" or "CSX" or "SMC" or "YCM" => 'C',
        "MLY" or "M3L" or "MLZ" or "KCX" or "LLP" or "ALY" => 'K',
        "SEP" => 'S',
        "TPO" => 'T',
        "PTR" or "TYS" => 'Y',
        "HYP" => 'P',
        "PCA" => 'Q',
        "CGU" => 'E',
        "HIC" or "NEP" => 'H',
        "SEC" => 'U',
        "PYL" => 'O',
        _ => 'X',
    };

    public static bool IsTerminalOxygen(string atomName) => atomName is "OXT" or "OT" or "OT1" or "OT2" or "OC1" or "OC2" or "O1" or "O2";

    public static bool IsBackboneHeavy(string atomName) => atomName is "N" or "CA" or "C" or "O" || IsTerminalOxygen(atomName);

    /// <summary>The end caps that CHARMM makes part of the first and last residue.</summary>
    public static bool IsCap(string atomName) => atomName is "CAY" or "CY" or "OY" or "NT" or "CAT" or "HY1" or "HY2" or "HY3" or "HNT";

    public static bool IsAmideHydrogen(string atomName) =>
        atomName is "H" or "HN" or "D" or "H1" or "H2" or "H3" or "1H" or "2H" or "3H"
            or "HT1" or "HT2" or "HT3" or "HN1" or "HN2" or "HN3";

    public static bool IsAlphaHydrogen(string atomName) => atomName is "HA" or "DA" or "HA1" or "HA2" or "HA3" or "1HA" or "2HA" or "3HA";
}
