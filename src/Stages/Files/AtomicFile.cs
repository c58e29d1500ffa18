namespace SidechainLR.Stages.Files;

/// <summary>Writes a file that appears whole or not at all, even across a power cut.</summary>
internal static class AtomicFile
{
    /// <summary>Creates the folder if need be, and replaces any file or link of that name.</summary>
    /// <param name="path">The file.</param>
    /// <param name="write">Writes its content.</param>
    /// <param name="writer">Tells this writer's draft from others', where no lock keeps them from writing the same file.</param>
    public static void Write(string path, Action<Stream> write, string writer = "")
    {
        path = Path.GetFullPath(path);
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;

        // The draft's name depends on the file's alone, so the next attempt clears away what a kill left.
        string name = HashingStream.HashOf(System.Text.Encoding.UTF8.GetBytes(Path.GetFileName(path) + writer));
        string draft = Path.Combine(folder, $".sidechainlr-{name[..16]}.partial");
        try
        {
            File.Delete(draft);
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, bufferSize: 1 << 16))
            {
                write(stream);
                stream.Flush(flushToDisk: true);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }
}
