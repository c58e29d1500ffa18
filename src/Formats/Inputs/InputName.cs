namespace SidechainLR.Formats.Inputs;

internal enum InputFormat
{
    Cfn,
    Wcsp,
    Uai,
    Lg,
    Ampl,
    Table,

    /// <summary>PDB, mmCIF or one of their kin; the content tells which.</summary>
    Structure,
}

/// <summary>What a file's name says: <c>pdb1b25.uai.zip</c> is target <c>pdb1b25</c>, with extension <c>.uai</c>.</summary>
/// <param name="FileName">The name without its folder.</param>
/// <param name="Target">The name without its format and compression extensions.</param>
/// <param name="Extension">The format's extension as it was written, with its dot.</param>
/// <param name="Format">The format that the extension stands for.</param>
internal sealed record InputName(string FileName, string Target, string Extension, InputFormat Format)
{
    /// <summary>An assembly (<c>.pdb1</c>), PQR, PDBQT or BinaryCIF. Such files often lie beside the one they were made from.</summary>
    public bool IsDerived => IsDerivedStructure(Extension);

    /// <summary>The extension of a packed structure: its own, unless that format cannot be written.</summary>
    public string OutputExtension => Extension.ToUpperInvariant() switch
    {
        ".PQR" or ".PDBQT" => ".pdb",
        ".BCIF" => ".cif",
        _ => Extension,
    };

    /// <summary>Returns null if the name has no known format extension. Case does not matter.</summary>
    public static InputName? Recognise(string path)
    {
        string fileName = Path.GetFileName(path);
        string plain = WithoutCompression(fileName);
        string extension = Path.GetExtension(plain);
        InputFormat? format = extension.ToUpperInvariant() switch
        {
            ".CFN" => InputFormat.Cfn,
            ".WCSP" => InputFormat.Wcsp,
            ".UAI" => InputFormat.Uai,
            ".LG" => InputFormat.Lg,
            ".DAT" => InputFormat.Ampl,
            ".CSV" or ".TSV" or ".TXT" => InputFormat.Table,
            ".PDB" or ".ENT" or ".CIF" or ".MMCIF" => InputFormat.Structure,
            _ when IsDerivedStructure(extension) => InputFormat.Structure,
            _ => null,
        };
        return format is { } known ? new InputName(fileName, plain[..^extension.Length], extension, known) : null;
    }

    public static string WithoutCompression(string fileName) =>
        Path.GetExtension(fileName).ToUpperInvariant() is ".GZ" or ".XZ" or ".BZ2" or ".ZIP"
            ? Path.GetFileNameWithoutExtension(fileName)
            : fileName;

    private static bool IsDerivedStructure(string extension) => extension.ToUpperInvariant() switch
    {
        ".PQR" or ".PDBQT" or ".BCIF" => true,
        ['.', 'P', 'D', 'B', _, ..] numbered => numbered[".PDB".Length..].All(char.IsAsciiDigit),
        _ => false,
    };
}
