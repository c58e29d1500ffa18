namespace SidechainLR.Formats.Inputs;

internal enum InputFormat
{
    Cfn,
    Wcsp,
    Uai,
    Lg,
    Ampl,
    Table,

    /// <summary>PDB or mmCIF; the content tells which.</summary>
    Structure,
}

/// <summary>What a file's name says: <c>pdb1b25.uai.zip</c> is target <c>pdb1b25</c>, with extension <c>.uai</c>.</summary>
/// <param name="FileName">The name without its folder.</param>
/// <param name="Target">The name without its format and compression extensions.</param>
/// <param name="Extension">The format's extension as it was written, with its dot.</param>
/// <param name="Format">The format that the extension stands for.</param>
internal sealed record InputName(string FileName, string Target, string Extension, InputFormat Format)
{
    /// <summary>Returns null if the name has no known format extension. Case does not matter.</summary>
    public static InputName? Recognise(string path)
    {
        string fileName = Path.GetFileName(path);
        bool compressed = Path.GetExtension(fileName).ToUpperInvariant() is ".GZ" or ".XZ" or ".BZ2" or ".ZIP";
        string plain = compressed ? Path.GetFileNameWithoutExtension(fileName) : fileName;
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
            _ => null,
        };
        return format is { } known ? new InputName(fileName, plain[..^extension.Length], extension, known) : null;
    }
}
