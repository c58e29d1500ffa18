using System.Text;
using SidechainLR.Stages.Files;

namespace SidechainLR.Stages.Answers;

/// <summary>The files that this program writes for an answer.</summary>
internal static class OwnOutput
{
    private const int PieceBytes = 8192;
    private const int Overlap = 32;

    /// <summary>Whether a file is a structure that this program packed, for any store. It says so before its atoms.</summary>
    public static bool IsPackedStructure(string path)
    {
        try
        {
            using var stream = new HashingStream(path, CancellationToken.None);

            // In a PDB file it is the last REMARK, and in mmCIF a comment before the data. Pieces overlap, so that none splits it.
            Span<byte> piece = stackalloc byte[Overlap + PieceBytes];
            piece[..Overlap].Fill((byte)'\n');
            while (stream.Read(piece[Overlap..]) is > 0 and int read)
            {
                ReadOnlySpan<byte> text = piece[..(Overlap + read)];
                bool hasMarker = text.IndexOf("Packed by SidechainLR"u8) >= 0;
                if (hasMarker || IsPastHeader(text))
                {
                    return hasMarker;
                }

                text[^Overlap..].CopyTo(piece);
            }

            return false;
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            return false;
        }
    }


    /// <summary>Writes an assignment as a line of a toulbar2 solution file: 0-based rotamers in the order of the positions.</summary>
    public static void WriteSolution(Stream stream, IEnumerable<int> rotamers) =>
        stream.Write(Encoding.ASCII.GetBytes(string.Join(' ', rotamers) + "\n"));

    // A zero byte means a compressed file, which is never ours.
    private static bool IsPastHeader(ReadOnlySpan<byte> text) =>
        text.IndexOf("\nATOM"u8) >= 0 || text.IndexOf("\nHETATM"u8) >= 0 || text.IndexOf("\ndata_"u8) >= 0 || text.Contains((byte)0);
}
