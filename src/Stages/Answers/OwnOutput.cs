using System.Text;
using SidechainLR.Stages.Files;

namespace SidechainLR.Stages.Answers;

/// <summary>The files that this program writes for an answer.</summary>
internal static class OwnOutput
{
    private const int HeadBytes = 4096;

    /// <summary>Whether a file is a structure that this program packed, for any store. It says so in its first lines.</summary>
    public static bool IsPackedStructure(string path)
    {
        try
        {
            using var stream = new HashingStream(path, CancellationToken.None);
            Span<byte> head = stackalloc byte[HeadBytes];
            return head[..stream.Read(head)].IndexOf("Packed by SidechainLR"u8) >= 0;
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            return false;
        }
    }

    /// <summary>Writes an assignment as a line of a toulbar2 solution file: 0-based rotamers in the order of the positions.</summary>
    public static void WriteSolution(Stream stream, IEnumerable<int> rotamers) =>
        stream.Write(Encoding.ASCII.GetBytes(string.Join(' ', rotamers) + "\n"));
}
