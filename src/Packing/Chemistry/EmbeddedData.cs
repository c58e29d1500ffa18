namespace SidechainLR.Packing.Chemistry;

/// <summary>An embedded resource, read where the loader mapped it: nothing is copied, and untouched pages are never loaded.</summary>
internal sealed unsafe class EmbeddedData
{
    private readonly byte* _start;
    private readonly int _length;

    public EmbeddedData(string name)
    {
        // The memory belongs to the assembly, and outlives the stream.
        using var stream = (UnmanagedMemoryStream)typeof(EmbeddedData).Assembly.GetManifestResourceStream(name)!;
        _start = stream.PositionPointer;
        _length = (int)stream.Length;
    }

    public ReadOnlySpan<byte> Bytes => new(_start, _length);
}
