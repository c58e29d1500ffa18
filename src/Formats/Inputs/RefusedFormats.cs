namespace SidechainLR.Formats.Inputs;

/// <summary>Formats that hold structures and are not read. Each is refused by its name, with a way to convert it.</summary>
internal static class RefusedFormats
{
    private const int TarMarkOffset = 257;

    private const string Gro = "this is a GROMACS GRO file, which is not read; convert it with 'gmx editconf -f x.gro -o x.pdb'";
    private const string Mmtf =
        "this is an MMTF file, which is not read; download mmCIF or BinaryCIF, or convert it with PyMOL's 'save x.cif'";
    private const string Tar = "this is a tar archive; unpack it with 'tar xf', and run on the folder";
    private const string Mol2 = "this is a Tripos MOL2 file, which is not read; convert it with 'obabel x.mol2 -O x.pdb'";
    private const string Sdf = "this is an SDF file, which names no residues; convert it with 'obabel x.sdf -O x.pdb'";
    private const string Xyz = "this is an XYZ file, which names no residues; convert it with 'obabel x.xyz -O x.pdb'";
    private const string Maestro = "this is a Maestro file, which is not read; convert it with 'structconvert x.mae x.pdb'";
    private const string Pdbml = "this is a PDBML file, which is not read; download the entry as mmCIF";
    private const string Mmjson = "this is an mmJSON file, which is not read; convert it with 'gemmi convert x.json x.cif'";
    private const string Trajectory = "this is a binary trajectory (DCD, XTC or TRR), which is not read; write its frames as models with "
        + "'mdconvert -t topology.pdb -o x.pdb', and pack them with --models each";

    /// <summary>The refusal that a file's extension calls for, or null.</summary>
    public static InputException? ByName(string path) =>
        Refusal(Path.GetFileName(path), Path.GetExtension(InputName.WithoutCompression(Path.GetFileName(path))).ToUpperInvariant() switch
        {
            ".GRO" => Gro,
            ".MMTF" => Mmtf,
            ".TAR" or ".TGZ" => Tar,
            ".MOL2" => Mol2,
            ".SDF" => Sdf,
            ".XYZ" => Xyz,
            ".MAE" or ".MAEGZ" => Maestro,
            ".MMJSON" => Mmjson,
            ".DCD" or ".XTC" or ".TRR" => Trajectory,
            _ => null,
        });

    /// <summary>The refusal of a binary file, or null.</summary>
    /// <param name="fileName">For the message.</param>
    /// <param name="bytes">Its start, decompressed, with a character for each byte.</param>
    public static InputException? OfBinary(string fileName, ReadOnlySpan<char> bytes) => Refusal(fileName, bytes switch
    {
        { Length: > TarMarkOffset } when bytes[TarMarkOffset..].StartsWith("ustar") && bytes.Contains('\0') => Tar,
        [>= '\x80' and <= '\x8F' or '\xDE' or '\xDF', ..] when bytes.Contains("mmtfVersion", StringComparison.Ordinal) => Mmtf,
        ['\0', '\0', '\x07', '\xCB' or '\xC9', ..] => Trajectory,
        _ => null,
    });

    /// <summary>The refusal of a text that has no atom records, or null.</summary>
    public static InputException? OfText(string fileName, string text)
    {
        bool Has(string mark) => text.Contains(mark, StringComparison.Ordinal);
        static bool IsCount(string line) => line.Trim() is { Length: > 0 } word && word.All(char.IsAsciiDigit);

        return Refusal(fileName, text.Split('\n', 4) switch
        {
            _ when Has("@<TRIPOS>") => Mol2,
            _ when Has("<PDBx:datablock") => Pdbml,
            _ when Has("\"atom_site\"") => Mmjson,
            _ when Has("s_m_m2io_version") => Maestro,
            _ when Has("\nM  END") => Sdf,
            [string count, _, _, ..] when IsCount(count) => Xyz,
            [_, string count, _, _] when IsCount(count) => Gro,
            _ => null,
        });
    }

    private static InputException? Refusal(string fileName, string? cause) =>
        cause is null ? null : new InputException(fileName, null, cause) { IsRefusedFormat = true };
}
