using SidechainLR.Formats.Inputs;

namespace SidechainLR.Formats.Streams;

/// <summary>The content of an archive. Keeps the limits on expansion, and turns a decoder's failures into input errors.</summary>
/// <param name="method">The compression's name, for messages.</param>
/// <param name="source">The compressed bytes.</param>
/// <param name="file">The file itself, which differs from <paramref name="source"/> where archives are nested.</param>
/// <param name="fileName">The name for messages.</param>
internal abstract class DecompressingStream(string method, PeekStream source, PeekStream file, string fileName) : ForwardStream
{
    private long _produced;
    private bool _ended;

    protected PeekStream Source => source;

    protected string FileName => fileName;

    public sealed override int Read(Span<byte> buffer)
    {
        if (_ended || buffer.IsEmpty)
        {
            return 0;
        }

        int count;
        try
        {
            count = Decode(buffer);
        }
        catch (Exception fault) when (fault is not (InputException or OutOfMemoryException))
        {
            // On damaged data the decoders throw anything, down to an index out of range.
            source.Failure?.Throw();
            string state = source.SourceEnded ? "cut short or damaged" : "damaged";
            throw Fault($"the {method} data is {state}; copy or download the file again");
        }

        source.Failure?.Throw();
        _ended = count == 0;
        _produced += count;
        long allowed = Math.Min(InputLimits.TextBytes, InputLimits.FreeExpansionBytes + (InputLimits.ExpansionRatio * file.Position));
        return _produced <= allowed
            ? count
            : throw Fault($"the {method} data expands to more than {allowed:N0} bytes, the limit for its size");
    }

    /// <summary>Decodes some bytes. Returns 0 only once the whole archive has been verified.</summary>
    protected abstract int Decode(Span<byte> buffer);

    protected InputException Fault(string cause) => new(fileName, null, cause);

    protected InputException WrongChecksum() => Fault($"the {method} data is damaged (wrong checksum); copy or download the file again");

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            source.Dispose();
        }

        base.Dispose(disposing);
    }
}
