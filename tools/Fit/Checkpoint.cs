using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using SidechainLR.Packing.Network;

namespace SidechainLR.Fit;

/// <summary>The fit's state after a whole epoch. A fit that resumes from it ends with the same bits as one that never stopped.</summary>
/// <param name="path">The file.</param>
/// <param name="digest">The <see cref="InputDigest"/> of the data.</param>
/// <param name="recipe">The fit's settings.</param>
internal sealed class Checkpoint(string path, ulong digest, Recipe recipe)
{
    private ulong SettingsHash => XxHash3.HashToUInt64(JsonSerializer.SerializeToUtf8Bytes(recipe));

    /// <summary>Restores the fitter if there is a checkpoint, and returns the number of epochs done.</summary>
    /// <exception cref="IOException">The checkpoint is of another fit, or damaged.</exception>
    public int Restore(Fitter fitter)
    {
        if (!File.Exists(path))
        {
            return 0;
        }

        const int HeaderBytes = sizeof(ulong) + sizeof(int) + sizeof(ulong) + sizeof(long);
        using var reader = new BinaryReader(File.OpenRead(path));
        bool isWhole = reader.BaseStream.Length == HeaderBytes + (sizeof(float) * fitter.State.Sum(part => (long)part.Length));
        if (!isWhole || reader.ReadUInt64() != digest || reader.ReadInt32() is not (> 0 and int epochs)
            || reader.ReadUInt64() != SettingsHash)
        {
            throw new IOException($"{path} is damaged, or of a fit with other data or settings. Delete it to start again.");
        }

        fitter.Steps = reader.ReadInt64();
        foreach (AlignedFloats part in fitter.State)
        {
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(part.Span));
        }

        return epochs;
    }

    public void Save(Fitter fitter, int epochs)
    {
        string unfinished = $"{path}.tmp";
        using (var writer = new BinaryWriter(File.Create(unfinished)))
        {
            writer.Write(digest);
            writer.Write(epochs);
            writer.Write(SettingsHash);
            writer.Write(fitter.Steps);
            foreach (AlignedFloats part in fitter.State)
            {
                writer.Write(MemoryMarshal.AsBytes(part.Span));
            }
        }

        File.Move(unfinished, path, overwrite: true);
    }

    public void Delete() => File.Delete(path);
}
