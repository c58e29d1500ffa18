using System.IO.Compression;
using System.IO.Hashing;
using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Streams;

/// <summary>The one input in a zip file. Folders, macOS's side files and companions such as a README are passed over.</summary>
internal sealed class ZipContent(PeekStream source, PeekStream file, string fileName) : DecompressingStream("zip", source, file, fileName)
{
    private readonly Crc32 _checksum = new();
    private ZipArchiveEntry? _entry;
    private Stream? _content;

    protected override int Decode(Span<byte> buffer)
    {
        _entry ??= Choose(new ZipArchive(Load(), ZipArchiveMode.Read));
        _content ??= Open(_entry);
        int count = _content.Read(buffer);
        _checksum.Append(buffer[..count]);
        return count > 0 || _checksum.GetCurrentHashAsUInt32() == _entry.Crc32 ? count : throw WrongChecksum();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _content?.Dispose();
            _entry?.Archive.Dispose();
        }

        base.Dispose(disposing);
    }

    private MemoryStream Load()
    {
        var bytes = new MemoryStream();
        for (ReadOnlySpan<byte> piece = Source.Peek(4096); !piece.IsEmpty; piece = Source.Peek(4096))
        {
            if (bytes.Length + piece.Length > InputLimits.ZipBytes)
            {
                throw Fault($"a zip file may have at most {InputLimits.ZipBytes:N0} bytes; use gzip or xz");
            }

            bytes.Write(piece);
            Source.Skip(piece.Length);
        }

        return bytes;
    }

    private ZipArchiveEntry Choose(ZipArchive archive)
    {
        if (archive.GetEntry("[Content_Types].xml") is not null || archive.GetEntry("content.xml") is not null)
        {
            throw Fault("this is a spreadsheet or office document, not text; save it as CSV");
        }

        List<ZipArchiveEntry> files = [.. archive.Entries];
        files.RemoveAll(entry => entry.Name is "" or ".DS_Store" || entry.Name.StartsWith("._", StringComparison.Ordinal));
        string? wanted = InputName.Recognise(FileName)?.Extension;
        List<ZipArchiveEntry> fitting = files.Count == 1
            ? files
            : files.FindAll(entry => string.Equals(InputName.Recognise(entry.Name)?.Extension, wanted, StringComparison.OrdinalIgnoreCase));
        return fitting.Count == 1
            ? fitting[0]
            : throw Fault($"the zip file must hold exactly one {wanted} file, but holds {fitting.Count}; unpack it and run on the folder");
    }

    private Stream Open(ZipArchiveEntry entry)
    {
        try
        {
            return entry.IsEncrypted ? throw Fault("the zip file is encrypted; unpack it first") : entry.Open();
        }
        catch (InvalidDataException)
        {
            throw Fault("the zip file is damaged, or uses a method other than deflate; unpack it first");
        }
    }
}
