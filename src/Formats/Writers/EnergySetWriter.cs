using System.IO.Compression;
using SharpCompress.Compressors.BZip2;
using SharpCompress.IO;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Writers;

/// <summary>Writes an energy set in any format, with its positions and rotamers in the same order.</summary>
internal static class EnergySetWriter
{
    /// <param name="named">The set.</param>
    /// <param name="name">The output's name, which gives its format and compression.</param>
    /// <param name="output">Where the bytes go. It is left open.</param>
    /// <returns>What the user should know: whatever the format made the writer round, rename, scale or leave out.</returns>
    /// <exception cref="InputException">The format cannot hold the set, or cannot be written. The output is then of no use.</exception>
    public static IReadOnlyList<string> Write(NamedEnergySet named, InputName name, Stream output)
    {
        string compression = Path.GetExtension(name.FileName).ToUpperInvariant();
        if (name.Format == InputFormat.Structure || compression == ".XZ")
        {
            throw new InputException(name.FileName, null, name.Format == InputFormat.Structure
                ? "energies cannot be written as a structure; use .cfn, .wcsp, .uai, .LG, .dat, .csv, .tsv or .txt"
                : "xz can be read but not written; use .gz, .bz2 or .zip, or compress the plain file afterwards");
        }

        using ZipArchive? archive = compression == ".ZIP" ? new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true) : null;
        using Stream? packer = compression switch
        {
            ".GZ" => new GZipStream(output, CompressionLevel.Optimal, leaveOpen: true),
            ".BZ2" => new BZip2Stream(
                SharpCompressStream.Create(output, leaveOpen: true), SharpCompress.Compressors.CompressionMode.Compress, false),
            _ => archive?.CreateEntry(name.Target + name.Extension).Open(),
        };
        using var text = new TextOutput(packer ?? output, name.FileName);
        switch (name.Format)
        {
            case InputFormat.Cfn:
                CfnWriter.Write(named, name.Target, text);
                break;
            case InputFormat.Wcsp:
                WcspWriter.Write(named, name.Target, text);
                break;
            case InputFormat.Uai or InputFormat.Lg:
                UaiWriter.Write(named, name, text);
                break;
            case InputFormat.Ampl:
                ListWriter.WriteAmpl(named, text);
                break;
            default:
                ListWriter.WriteTable(named, name.Extension, text);
                break;
        }

        if (named.Maximise && name.Format != InputFormat.Cfn)
        {
            text.Notes.Add("The input maximises; its values were negated, so that the lowest energy is its best solution.");
        }

        return text.Notes;
    }
}
