using System.Globalization;
using SidechainLR.Formats.Cif;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;

namespace SidechainLR.Stages.Conversion;

internal enum StructureFormat
{
    Pdb,
    Mmcif,
}

/// <summary>Converts a packed structure between PDB and mmCIF. Text is Latin-1, as in <see cref="StructureFile"/>.</summary>
internal static class FormatConverter
{
    private const int MostListed = 12;

    public static StructureFormat FormatOf(string text) => CifDocument.IsCif(text) ? StructureFormat.Mmcif : StructureFormat.Pdb;

    /// <param name="text">The structure.</param>
    /// <param name="wanted">The format to return it in.</param>
    /// <param name="fileName">The input's name, for messages.</param>
    /// <param name="warnings">Is told what was left out.</param>
    /// <exception cref="InputException">The structure does not fit the wanted format.</exception>
    public static string Convert(string text, StructureFormat wanted, string fileName, ICollection<string> warnings)
    {
        if (FormatOf(text) == wanted)
        {
            return text;
        }

        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        Coordinates coordinates;
        if (wanted == StructureFormat.Pdb)
        {
            coordinates = FromMmcif.Read(new MmcifFile(text, fileName, new ResidueCollector(), altLoc: null), fileName);
            new ToPdb(writer, fileName).Write(coordinates);
        }
        else
        {
            coordinates = FromPdb.Read(new PdbFile(text, fileName, new ResidueCollector(), altLoc: null), fileName);
            new ToMmcif(coordinates, writer).Write();
        }

        if (coordinates.LeftOut is { Count: > 0 } kinds)
        {
            string more = kinds.Count > MostListed ? $" and {kinds.Count - MostListed} more" : "";
            warnings.Add($"left out by the change of format: {string.Join(", ", kinds.Take(MostListed))}{more}");
        }

        return writer.ToString();
    }
}
